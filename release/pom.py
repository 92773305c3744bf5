"""Prints the pom of a release: the Java package's, with the settings in `release/settings` from the environment."""

import os
import sys
import xml.etree.ElementTree as ET

NAMESPACE = "http://maven.apache.org/POM/4.0.0"
# For each setting: where it goes in the pom, and what comes before its value.
PLACES = {
    "PROJECT_URL": ("url", ""),
    "SCM_URL": ("scm/url", ""),
    "SCM_CLONE_URL": ("scm/connection", "scm:git:"),
    "DEVELOPER_NAME": ("developers/developer/name", ""),
    "DEVELOPER_EMAIL": ("developers/developer/email", ""),
}


def element_at(project: ET.Element, path: str) -> ET.Element:
    """Makes the elements on the path that are not there yet."""
    element = project
    for name in path.split("/"):
        tag = f"{{{NAMESPACE}}}{name}"
        child = element.find(tag)
        element = ET.SubElement(element, tag) if child is None else child
    return element


def main() -> None:
    ET.register_namespace("", NAMESPACE)
    pom = ET.parse("bindings/java/pom.xml")
    for setting, (path, prefix) in PLACES.items():
        if value := os.environ.get(setting):
            element_at(pom.getroot(), path).text = prefix + value
        else:
            print(f"Maven Central will refuse this pom: set {setting} in release/settings", file=sys.stderr)
    ET.indent(pom)
    pom.write(sys.stdout.buffer, encoding="UTF-8", xml_declaration=True)


if __name__ == "__main__":
    main()

"""Prints the licence of each crate that a package of a release links, on any platform."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

PACKAGES = ["elkweri", "elkweri-python", "elkweri-java", "elkweri-js"]
NOTICE = re.compile("licen[cs]e|copying|notice|copyright", re.IGNORECASE)


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    chosen = [f"--package={name}" for name in PACKAGES]
    tree = cargo("tree", *chosen, "--edges=normal,no-proc-macro", "--target=all", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    names, users = [], defaultdict(list)
    for crate in json.loads(cargo("metadata", "--format-version=1"))["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            name = f"{crate['name']} {crate['version']}"
            names.append(f"{name}: {crate['license']} ({', '.join(crate['authors']) or crate['repository']})")
            # A crate's C code has its own notice, in a folder within it.
            for file in sorted(Path(crate["manifest_path"]).parent.rglob("*")):
                if file.is_file() and NOTICE.match(file.name):
                    users[file.read_text(errors="replace").strip()].append(name)
    texts = [f"{'=' * 79}\n{', '.join(dict.fromkeys(crates))}\n\n{text}\n" for text, crates in users.items()]
    start = "elkweri links Rust's standard library (MIT OR Apache-2.0) and these crates.\n"
    sys.stdout.buffer.write("\n".join([start, *names, "", *texts]).encode())


if __name__ == "__main__":
    main()

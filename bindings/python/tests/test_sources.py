"""What `fix` writes is read back by each format's own parser. No browser is needed: the memory is made up."""

import ast
import configparser
import hashlib
import json
import random
import shutil
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import pytest

ELKWERI = Path(sys.executable).with_name("elkweri")
SEED, CASES = 1, 40
PIECES = [*"'\"\\#$%&@{}[]()<>|=:;,?!*~`-. ", "  ", ": ", " #", "${", "%s", "{0}", "''", '"""', "\\n", "\\u0041", "..."]
PIECES += ["\t", "\n", "\u00a0", "\u2028", "é", "שלום", "🌱", "a", "b1", "plant"]
WHOLE = ["on", "No", "null", "~", "1", "1e3", "0x1F", "1:30", "2024-01-01", ".5", "...", "-", "=", "<<", "#a", "*a"]


def remember(folder, findings):
    """The memory of a run in which each (file, line, by, old, new) was repaired."""
    (folder / ".elkweri/failures").mkdir(parents=True)
    for number, (file, line, by, old, new, *outer) in enumerate(findings):
        frames = [{"file": name, "line": at, "function": "go"} for name, at in [(file, line), *outer]]
        finding = {"locator": {"by": by, "value": old}, "frames": frames, "verdict": "repaired"}
        finding["repairs"] = [{"by": by, "value": new}]
        failure = {"version": 1, "test": str(number), "run": 2, "home": {"file": file}, "findings": [finding]}
        name = hashlib.sha1(str(number).encode()).hexdigest()[:20]
        (folder / f".elkweri/failures/{name}.json").write_text(json.dumps(failure))


def python(expression):
    def read(path):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            module = ast.parse(path.read_text("utf-8"))
        found = []
        exec(compile(module, "", "exec"), {"find_element": lambda _, value: found.append(value), "n": ""})
        return found[0]

    return "py", f"{expression}\n", read


def searching(expression):
    return python(f"find_element('css selector', {expression})")


def yaml(text, *keys):
    def read(path):
        value = pytest.importorskip("yaml").safe_load(path.read_text("utf-8"))
        assert value["other"] == "same"
        for key in ("sow", *keys):
            value = value[key]
        return value

    return "yaml", f"{text}\nother: same\n", read


def toml(text):
    return "toml", f"{text}\n", lambda path: pytest.importorskip("tomllib").loads(path.read_text("utf-8"))["sow"]


def read_ini(path):
    parser = configparser.ConfigParser()
    parser.read(path, "utf-8")
    return parser["page"]["sow"]


def robot(text):
    def read(path):
        suite = pytest.importorskip("robot.api").TestSuite.from_file_system(path)
        variables = pytest.importorskip("robot.variables").Variables()
        [value] = [*(cell for variable in suite.resource.variables for cell in variable.value)] or suite.tests[0].body[
            0
        ].args
        return variables.replace_scalar(value)

    return "robot", text, read


def gherkin(text):
    def read(path):
        [scenario] = pytest.importorskip("behave.parser").parse_file(str(path)).walk_scenarios()
        start, value, end = scenario.steps[0].name.split('"')
        assert (start, end) == ("I press ", "")
        return value

    return "feature", f"Feature: Seeds\n{text}", read


def java(expression):
    return "java", f"class NAME {{ Object go = By.cssSelector({expression}); }}\n", None


FORMS = {
    "Python": searching("'OLD'"),
    "Python, double quotes": searching('"OLD"'),
    "Python, triple quotes": searching('"""OLD"""'),
    "Python, raw": searching("r'OLD'"),
    "Python, f-string": searching("f'OLD{n}'"),
    "Python, raw f-string": searching('rf"OLD{n}"'),
    "Python, percent": searching("'OLD%s' % n"),
    "Python, format": searching("'OLD{}'.format(n)"),
    "Python, within an f-string": python("""f"{find_element('css selector', 'OLD')}\""""),
    "JSON": ("json", '{"sow": "OLD"}', lambda path: json.loads(path.read_text("utf-8"))["sow"]),
    "YAML, plain": yaml("sow: OLD # the button"),
    "YAML, single quotes": yaml("sow: &sow 'OLD' # it's here"),
    "YAML, double quotes": yaml('é: 🌱\nsow: "OLD"'),
    "YAML, block": yaml("sow: >-\n  OLD"),
    "YAML, flow sequence": yaml("sow: [OLD, b]", 0),
    "YAML, flow mapping": yaml("sow: {sow: OLD}", "sow"),
    "TOML, basic": toml('sow = "OLD"'),
    "TOML, literal": toml("sow = 'OLD' # it's here"),
    "TOML, multi-line": toml("sow = '''\nOLD'''"),
    "ini": ("ini", "[page]\nsow = OLD\n", read_ini),
    "properties": ("properties", "sow : OLD\nother=same\n", None),
    "Robot, variable": robot(
        "*** Variables ***\n${SOW}    OLD    # the button\n*** Test Cases ***\nSow\n    No Operation\n"
    ),
    "Robot, argument": robot("*** Test Cases ***\nSow\n    Press    OLD\n"),
    "Robot, pipes": robot("| *** Test Cases *** |\n| Sow |\n|   | Press | OLD |\n"),
    "Gherkin, step": gherkin('  Scenario: Sow\n    When I press "OLD"\n'),
    "Gherkin, example": gherkin(
        '  Scenario Outline: Sow\n    When I press "<a>"\n    Examples:\n      | a |\n      | OLD |\n'
    ),
    "Java": java('"OLD"'),
    "Java, text block": java('"""\n    OLD"""'),
    "Java, format": java('String.format("OLD%s", "")'),
    "Java, MessageFormat": java('MessageFormat.format("OLD{0}", "")'),
}
READER = """import java.text.MessageFormat;
class Reader {
  public static void main(String[] names) throws Exception {
    for (String name : names) {
      Object value;
      if (name.endsWith(".java")) {
        Object made = Class.forName(name.replace(".java", "")).getDeclaredConstructor().newInstance();
        value = made.getClass().getDeclaredField("go").get(made);
      } else {
        java.util.Properties all = new java.util.Properties();
        all.load(new java.io.FileInputStream(name));
        value = all.get("sow");
      }
      System.out.println(java.util.Arrays.toString(((String) value).codePoints().toArray()));
    }
  }
}
class By { static String cssSelector(String text) { return text; } }
"""


def read_in_java(folder, names):
    if not shutil.which("java"):
        pytest.skip("needs java on PATH")
    classes = [(folder / name).read_text("utf-8") for name in names if name.endswith(".java")]
    (folder / "Reader.java").write_text(READER + "".join(classes))
    said = subprocess.run(["java", "Reader.java", *names], cwd=folder, capture_output=True, text=True, check=True)
    return ["".join(map(chr, json.loads(line))) for line in said.stdout.splitlines()]


def awkward(chance):
    return "".join(chance.choices(PIECES, k=chance.randint(1, 4)))


@pytest.mark.parametrize("form", FORMS)
def test_an_awkward_locator_is_read_back_as_it_was_meant_or_is_not_written(tmp_path, form):
    (extension, text, read), chance = FORMS[form], random.Random(f"{SEED} {form}")
    starts = ["", "a", "form .", "form ."]
    wanted = ["form .plant", *WHOLE, *(chance.choice(starts) + awkward(chance) for _ in range(CASES))]
    names, findings = [f"F{number}.{extension}" for number in range(len(wanted))], []
    for name, new in zip(names, wanted, strict=True):
        stem = name.split(".")[0]
        (tmp_path / name).write_text(text.replace("OLD", "form .sow").replace("NAME", stem), "utf-8")
        (tmp_path / f"use{stem}.py").write_text(f"find_element('css selector', load('{name}')['sow'])\n")
        call = (name, 1) if extension in ("py", "java") else (f"use{stem}.py", 1)
        findings.append((*call, "css selector", "form .sow", new))
    remember(tmp_path, findings)

    said = subprocess.run([ELKWERI, "fix", "--write", "--json"], cwd=tmp_path, capture_output=True, encoding="utf-8")
    lines = {line["file"]: line for line in map(json.loads, said.stdout.split("\n")[:-1])}
    values = [read(tmp_path / name) for name in names] if read else read_in_java(tmp_path, names)
    for name, new, value in zip(names, wanted, values, strict=True):
        line = lines[name]
        assert line["status"] in ("repaired", "untraced")
        assert value == (line["new"]["value"] if line["new"] else "form .sow"), (tmp_path / name).read_text("utf-8")
        # Only the kind of quote may differ from the repair's.
        assert not line["new"] or value.replace("'", '"') == new.replace("'", '"')
    assert values[0] == "form .plant" and values.count("form .sow") < len(values) / 2


# So long that the diff is more than a pipe holds, and the command cannot end before the signal comes.
LINE = "find_element('id', '{}')  # " + "-" * 200 + "\n"


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot send Ctrl-C to just one process there")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_write_leaves_all_the_files_changed_and_no_other(tmp_path, stop):
    names = [f"page{number:03}.py" for number in range(400)]
    for name in names:
        (tmp_path / name).write_text(LINE.format("sow"))
    remember(tmp_path, [(name, 1, "id", "sow", "plant") for name in names])
    fix = subprocess.Popen([ELKWERI, "fix", "--write"], cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    while "sow" in (tmp_path / names[0]).read_text():
        assert fix.poll() is None
        time.sleep(0.0005)
    fix.send_signal(stop)
    fix.communicate()
    assert fix.returncode == -stop
    assert {path.name for path in tmp_path.iterdir()} == {*names, ".elkweri"}
    assert {(tmp_path / name).read_text() for name in names} == {LINE.format("plant")}

//! Each language's own compiler reads the emitted locators back. `.ci/run` runs these.

use std::process::Command;

use elkweri::{Binding, Target, Translator, tags::*};

const AWKWARD: [&str; 8] = [
    "it's \"both\"",
    "back\\slash\\",
    "\\u0022 \\\\u000a \\x41 \\N{DASH}",
    "line\nbreak\r\ttab",
    "é 中文 😀 𝒜",
    "\u{85}\u{2028}\u{2029}\u{202E}\u{FEFF}\u{A0}\u{7F}\u{1}",
    "${a} {b} %s `c` */ </script>",
    "",
];

/// Runs `commands` on a file made of `template`, whose `LOCATORS` is the list of them all.
/// It must print each locator's kind and text, the text as hexadecimal UTF-8.
fn read_back(binding: Binding, file: &str, template: &str, commands: &[&[&str]]) {
    let each = |text| {
        [Target::Css, Target::XPath]
            .map(|target| Translator::new(target).translate(p().attr("title", text)).unwrap())
    };
    let translations: Vec<_> = AWKWARD.into_iter().flat_map(each).collect();
    let locators: Vec<_> =
        translations.iter().map(|translation| translation.locator(binding).unwrap()).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), template.replace("LOCATORS", &locators.join(",\n"))).unwrap();
    let mut printed = String::new();
    for command in commands {
        let program =
            command[0].strip_prefix("./").map_or(command[0].into(), |built| folder.path().join(built));
        let output = Command::new(program).args(&command[1..]).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        printed = String::from_utf8(output.stdout).unwrap();
    }
    let hexadecimal = |text: &str| text.bytes().map(|byte| format!("{byte:02x}")).collect::<String>();
    let expected = translations
        .iter()
        .map(|translation| format!("{:?} {}", translation.target(), hexadecimal(translation.as_str())));
    assert_eq!(printed.lines().collect::<Vec<_>>(), expected.collect::<Vec<_>>());
}

#[test]
#[ignore = "needs python3"]
fn python_reads_the_locators_back() {
    let template = "class By: CSS_SELECTOR, XPATH = 'Css', 'XPath'\nfor kind, text in [LOCATORS]: print(kind, text.encode().hex())";
    read_back(Binding::Python, "main.py", template, &[&["python3", "-W", "error", "main.py"]]);
}

#[test]
#[ignore = "needs node"]
fn javascript_reads_the_locators_back() {
    let template = "const show = kind => text => console.log(kind, Buffer.from(text).toString('hex'));
        const By = {css: show('Css'), xpath: show('XPath')}; [LOCATORS];";
    read_back(Binding::JavaScript, "main.js", template, &[&["node", "main.js"]]);
}

#[test]
#[ignore = "needs javac and java, from version 17"]
fn java_reads_the_locators_back() {
    let template = r#"class By {
        static String hex(String text) { return java.util.HexFormat.of().formatHex(text.getBytes(java.nio.charset.StandardCharsets.UTF_8)); }
        static String cssSelector(String text) { return "Css " + hex(text); }
        static String xpath(String text) { return "XPath " + hex(text); }
        public static void main(String[] arguments) { for (String line : new String[] {LOCATORS}) System.out.println(line); }
    }"#;
    read_back(
        Binding::Java,
        "By.java",
        template,
        &[&["javac", "-encoding", "ascii", "By.java"], &["java", "-cp", ".", "By"]],
    );
}

#[test]
fn rust_reads_the_locators_back() {
    let template = r#"enum By { Css(&'static str), XPath(&'static str) }
        fn main() { for by in [LOCATORS] {
            let (kind, text) = match by { By::Css(text) => ("Css", text), By::XPath(text) => ("XPath", text) };
            println!("{kind} {}", text.bytes().map(|byte| format!("{byte:02x}")).collect::<String>());
        } }"#;
    read_back(Binding::Rust, "main.rs", template, &[&["rustc", "--edition=2021", "main.rs"], &["./main"]]);
}

//! Python reads the command's output back, and gives it a terminal. `.ci/run` runs these.

use std::process::Command;

/// Runs a script that has the command as `elkweri`, and gives what it prints.
fn python(script: &str) -> String {
    let script = format!(
        "import csv, io, json, os, subprocess, sys, time\nelkweri = [sys.argv[1], 'select']\n{script}"
    );
    let output =
        Command::new("python3").args(["-c", &script, env!("CARGO_BIN_EXE_elkweri")]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs python3"]
fn python_reads_back_each_cell() {
    let script = r#"
plain = ['a "b", c', 'one\ntwo\r\nthree', 'Māté 中 😀', '', ' ', '-4.2', '+1']
formulas = ['=1+1', '+a', '-2+3', '@SUM(A1)', ' =1', '\t1']
page = ''.join('<p title="%s">' % ''.join(f'&#{ord(c)};' for c in text) for text in plain + formulas)
def run(*flags):
    command = [*elkweri, '--css', 'p', '--field', 'a=::attr(title)', '--field', 'b[]=::attr(title)', *flags]
    return subprocess.run(command, input=page.encode(), capture_output=True, check=True).stdout.decode()
rows = list(csv.DictReader(io.StringIO(run('--csv'), newline='')))
assert [row['a'] for row in rows] == plain + ["'" + text for text in formulas], rows
assert [json.loads(row['b']) for row in rows] == [[text] for text in plain + formulas]
assert [json.loads(line) for line in run().split('\n')[:-1]] == [{'a': text, 'b': [text]} for text in plain + formulas]
print(len(rows))"#;
    assert_eq!(python(script), "13\n");
}

#[test]
#[ignore = "needs python3"]
fn a_long_run_shows_its_progress_only_on_a_terminal() {
    let script = r#"
for ours, theirs in (os.openpty(), os.pipe()):
    child = subprocess.Popen([*elkweri, 'form', '-', 'fixtures/form.html'], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=theirs)
    time.sleep(2)
    assert b'files' not in child.communicate(b'<p>')[0]
    os.write(theirs, b'.')
    time.sleep(0.2)
    print(b'1 of 2 files' in os.read(ours, 1000))"#;
    assert_eq!(python(script), "True\nFalse\n");
}

//! The command, run as its users run it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::{fixture_path, snapshot};

fn spawn(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elkweri"));
    command.args(arguments).current_dir(fixture_path("")).env("CLICOLOR_FORCE", "1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit status, standard output and standard error.
fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    let mut child = spawn(arguments);
    // The command may rightly end without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_run_prints_and_exits_as_pinned() {
    let runs: &[(&[&str], &str)] = &[
        (&["translate", "page // p < span"], ""),
        (&["translate", "--from", "xpath", "--to", "css", "//a/@href"], ""),
        (&["translate", "--from", "css", "--strict", "--relative", "a"], ""),
        (&["translate", "--from", "etree", "--xml", "--ns", "n=urn:n", "n:a"], ""),
        (&["translate", "--to", "auto", "--emit", "python", "--queries", "-"], "p\r\n\n  \np.text_is('a')\n"),
        (&["translate", "--from", "xpath", "--json", "--queries", "-"], "//svg\n//é[\n"),
        (&["select", "blockquote | nav // a[0]", "shop.html"], ""),
        (&["select", "--output", "text", "form / button", "shop.html"], ""),
        (&["select", "--output", "text", "--json", "form / button", "shop.html"], ""),
        (&["select", "--output", "path", "circle['r']", "shop.html"], ""),
        (&["select", "--output", "count", "input", "form.html", "paragraphs.html"], ""),
        (&["select", "--output", "count", "--json", "--no-index", "p"], "<p>"),
        (&["select", "video", "shop.html"], ""),
        (
            &[
                "select",
                "--stream",
                "country",
                "--xpath",
                ".",
                "--field",
                "name=@name",
                "--field",
                "rank=number(rank)",
                "--csv",
                "countries.xml",
            ],
            "",
        ),
        (
            &["select", "--stream", "country", "--output", "count", "neighbor", "countries.xml", "logo.svg"],
            "",
        ),
        (&["select", "--stream", "i", "--json", "--xpath", "string(@a)"], "<f><i a='1'/>\n<i a=2/></f>"),
        (&["select", "--stream", "i", "--xpath", "b"], "<f xmlns='urn:f'><i><b/></i></f>"),
        (&["select", "--stream", "i", "--xpath", "//b"], ""),
        (&["select", "--stream", "i", "--output", "path", "b"], ""),
        (&["select", "--max-size", "9", "b", "countries.xml"], ""),
        (
            &[
                "select",
                "--css",
                "tr[data-sku]",
                "--field",
                "name=th",
                "--field",
                "price=.price",
                "--field",
                "url=a::attr(href)",
                "--csv",
                "shop.html",
            ],
            "",
        ),
        (
            &[
                "select",
                "form",
                "--field",
                "fields[]=input['name']",
                "--field",
                "none=video",
                "shop.html",
                "form.html",
            ],
            "",
        ),
        (
            &[
                "select",
                "--xpath",
                "//tr[1]",
                "--field",
                "n=td*2",
                "--field",
                "no=0 div 0",
                "--field",
                "a=//a/@href",
                "--base",
                "http://a.example",
                "shop.html",
            ],
            "",
        ),
        (
            &["select", "--css", "p", "--csv", "--bom", "--field=-a=b", "--field", "all[]=b"],
            "<p><b>=1+1</b><b>\"</b><p><b>-4.2</b><p><b>-inf</b><p>",
        ),
        (&["select", "--xpath", "/*", "--field", "fill=rect/@fill", "logo.svg"], ""),
        (&["select", "p", "--field", "a=b", "--field", "a[]=i", "missing.html"], ""),
        (&["select", "p", "--field", "price=b(", "missing.html"], ""),
        (&["select", "p", "--field", "price", "missing.html"], ""),
        (&["select", "p", "--field", "file=a", "shop.html", "form.html"], ""),
        (
            &["select", "--base", "https://example.com/a/", "--xpath", "//a[@href='b']/@href | //p"],
            "<base href=c/><p><a href=b><img src=/d>",
        ),
        (&["select", "--css", "--output", "readable", "table", "shop.html"], ""),
        (&["select", "--xpath", "--output", "inner", "//th", "shop.html"], ""),
        (&["select", "--output", "role", "form / x", "shop.html"], ""),
        (&["select", "--output", "name", "form / x", "shop.html"], ""),
        (&["suggest", "--xpath", "/html/body/main/form/input[1]", "shop.html"], ""),
        (
            &["suggest", "--emit", "python", "--to", "css", "--queries", "-", "shop.html"],
            "role('button').named('Place order')\nh2\nvideo",
        ),
        (&["suggest", "--json", "b", "-"], "<b id=a>"),
        (&["suggest", "b"], ""),
        (
            &["repair", "--xpath", "--queries", "-", "shop.html", "shop-later.html"],
            "//h2[1]\n//tr[2]/td\n//tr[3]/td\n//li\n//video",
        ),
        (&["repair", "--json", "--css", "--queries", "-", "shop.html", "shop-later.html"], "#customer\nli"),
        (
            &[
                "select",
                "--from",
                "xpath",
                "--var",
                "n=Singapore",
                "--json",
                "sum(//*[@name=$n]/rank)",
                "countries.xml",
            ],
            "",
        ),
        (&["select", "--from", "xpath", "//rect", "logo.svg"], ""),
        (
            &["select", "--from", "xpath", "--ns", "=http://www.w3.org/2000/svg", "//rect/@fill", "logo.svg"],
            "",
        ),
        (&["select", "--xml", "p"], "<p><br></p>"),
        (&["select", "--recover", "link", "files/ampersand.xml"], ""),
        (&["select", "--html", "--scripting", "noscript"], "<?xml version='1.0'?><noscript><b>"),
        (&["select", "--encoding", "latin1", "p"], "<p>é"),
        (&["select", "--expect", "1", "form / input(name='lastname')", "form.html"], ""),
        (&["select", "--expect", "0", "video", "form.html"], ""),
        (&["select", "--expect", "3..", "--json", "--output", "count", "input", "form.html"], ""),
        (&["select", "--expect", "1..2", "--queries", "-", "form.html", "paragraphs.html"], "form\np >\n"),
        (&["select", "--queries", "-"], "p"),
        (&["select", "--max-size", "1K", "p", "shop.html"], ""),
        (&["select", "row"], "<table><row/></table>"),
    ];
    let transcript = runs.iter().map(|(arguments, input)| {
        let (status, out, err) = run(arguments, input);
        let err: String = err.lines().map(|line| format!("! {line}\n")).collect();
        format!(
            "$ elkweri {}{}\n{out}{err}exit {status}\n\n",
            arguments.join(" "),
            if input.is_empty() { String::new() } else { format!(" <<< {input:?}") }
        )
    });
    snapshot("command", &transcript.collect::<String>());
}

#[test]
fn translate_answers_each_line_before_it_reads_the_next() {
    let mut child = spawn(&["translate", "--json", "--to", "auto", "--queries", "-"]);
    let (mut input, mut answers) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut ask = |query: &[u8]| {
        input.write_all(&[query, b"\n"].concat()).unwrap();
        json_lines(&answers.next().unwrap().unwrap()).remove(0)
    };
    assert_eq!(
        ask(b"p"),
        json!({"query": "p", "to": "css", "result": "p", "warnings": [], "diagnostics": []})
    );
    assert_eq!(ask(b"\xFF")["error"]["kind"], "syntax");
    assert_eq!(ask(&vec![b'p'; 3 << 20])["error"]["kind"], "limit");
    assert_eq!(ask(b"a / b")["result"], "a > b");
    drop(input);
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn queries_may_be_saved_with_a_mark_or_in_utf_16() {
    let text = "\u{FEFF}p\r\na / b\r\n";
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        assert_eq!(
            run(&["translate", "--to", "css", "--queries", "-"], bytes),
            (0, "p\na > b\n".into(), String::new())
        );
    }
}

#[test]
fn many_files_come_in_order_and_a_bad_one_stops_none() {
    let files = ["shop.html", "missing.html", "form.html", "paragraphs.html", "../grammar"].repeat(9);
    let (status, out, _) =
        run(&[&["select", "--json", "--output", "count", "input"], &files[..]].concat(), "");
    let summary =
        |line: &Value| (line["file"].clone(), line.get("count").unwrap_or(&line["error"]["kind"]).clone());
    let expected =
        files.iter().zip([json!(2), json!("io"), json!(2), json!(0), json!("io")].into_iter().cycle());
    assert_eq!(
        json_lines(&out).iter().map(summary).collect::<Vec<_>>(),
        expected.map(|(file, result)| (json!(file), result)).collect::<Vec<_>>()
    );
    assert_eq!(status, 2);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = spawn(&[&["select", "x"], &["shop.html"; 200][..]].concat());
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn a_bad_option_is_an_error() {
    for option in [["--expect", "2..1"], ["--encoding", "klingon"], ["--ns", "n"], ["--xml", "--html"]] {
        let (status, _, err) = run(&["select", option[0], option[1], "p", "form.html"], "");
        assert!(status == 2 && err.contains(option[0]) && !err.contains('\x1b'), "{err}");
    }
}

#[test]
fn completions_know_the_flags() {
    assert!(
        ["bash", "zsh", "fish"].iter().all(|shell| run(&["completions", shell], "").1.contains("no-index"))
    );
}

#[test]
fn a_folder_is_searched_in_the_order_of_its_names() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("b")).unwrap();
    for name in ["c.xml", "b/z.HTM", "a.html", "b/notes.txt"] {
        std::fs::write(folder.path().join(name), format!("<p>{name}</p>")).unwrap();
    }
    let top = folder.path().to_str().unwrap();
    let texts = ["select", "--output", "text", "p"];
    assert_eq!(
        run(&[&texts[..], &["--no-filename", top]].concat(), ""),
        (0, "a.html\nb/z.HTM\nc.xml\n".into(), String::new())
    );
    assert!(run(&[&texts[..], &[&format!("{top}/b")]].concat(), "").1.ends_with("z.HTM:b/z.HTM\n"));
}

#[test]
fn a_stream_prints_as_it_goes_and_ends_quietly_with_its_pipe() {
    let mut child = spawn(&["select", "--stream", "i", "scope"]);
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    input.write_all(b"<f><i>1</i>").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "<i>1</i>");
    drop(lines);
    while input.write_all(b"<i>2</i>").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

/// Each `$` line of the manuals is run, and must print the lines below it.
#[cfg(unix)]
#[test]
fn the_recipes_in_the_manuals_work() {
    let folder = std::path::Path::new(env!("CARGO_BIN_EXE_elkweri")).parent().unwrap();
    let mut paths: Vec<_> =
        std::fs::read_dir(fixture_path("../docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.is_file());
    paths.push(fixture_path("../README.md"));
    let manuals: Vec<_> = paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let blocks = manuals.iter().flat_map(|manual| manual.split("```console").skip(1));
    let recipes: Vec<_> =
        blocks.flat_map(|block| block.split("\n```").next().unwrap().split("\n$ ").skip(1)).collect();
    assert!(recipes.len() >= 20);
    for (line, expected) in recipes.iter().map(|recipe| recipe.split_once('\n').unwrap()) {
        let script = format!("PATH=$0:$PATH; {line} 2>&1");
        let output = Command::new("sh")
            .args(["-c", &script])
            .arg(folder)
            .current_dir(fixture_path(".."))
            .output()
            .unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap().trim_end(), expected, "{line}");
    }
}

#[test]
fn an_error_in_running_a_query_names_the_flag() {
    let (status, _, errors) = run(&["select", "--xpath", "//p[@id=$id]"], "<p>");
    assert_eq!(status, 2);
    assert!(errors.contains("`--var NAME=VALUE`") && !errors.contains("Query::bind"), "{errors}");
}

/// `--no-index` builds the whole tree.
#[test]
fn building_only_what_is_needed_changes_no_output() {
    let page = "<pre><p id=a lang=en>1  <b hidden>2</b><template><i id=t></i></template></p></pre><p><a href=/a>3</a>";
    let xml =
        "<?xml version='1.0'?><r xmlns:n='urn:n'><s><p id='a' n:k='v'>1<n:b c='d'/><!--e--></p></s></r>";
    let options: [&[&str]; 9] = [
        &["--output=html"],
        &["--output=inner"],
        &["--output=text"],
        &["--output=readable"],
        &["--output=count"],
        &["--output=path"],
        &["--expect=5"],
        &["--field=id=::attr(id)", "--field=all[]=*", "--field=link=p > a::attr(href)"],
        &["--base=https://example.com/"],
    ];
    for (input, options) in [page, xml].into_iter().flat_map(|input| options.map(|one| (input, one))) {
        let arguments = [&["select", "--css", "p"], options].concat();
        let outcome = run(&arguments, input);
        assert!(!outcome.1.is_empty(), "{outcome:?}");
        assert_eq!(outcome, run(&[&arguments[..], &["--no-index"]].concat(), input), "{options:?}");
    }
}

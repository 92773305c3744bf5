//! Drives headless Chromium and Firefox through thirtyfour. `.ci/run` runs these.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use elkweri::selenium::{Button, ByRole, ClickOptions, Filter, expect_page};
use elkweri::selenium::{Start, Wanted, by, by_within, expect, find, find_all, locate};
use elkweri::{ErrorKind, Language, Query, tags::*};
use serde_json::Value;
use thirtyfour::prelude::*;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The driver, listening on a free port of loopback, and its URL.
fn chromedriver() -> Result<(Process, String)> {
    let mut driver = Process(Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn()?);
    let mut lines =
        BufReader::new(driver.0.stdout.as_mut().ok_or("no pipe")?).lines().map_while(|line| line.ok());
    let port = lines
        .find_map(|line| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned()));
    Ok((driver, format!("http://127.0.0.1:{}", port.ok_or("chromedriver did not start")?)))
}

async fn chromium() -> Result<(Process, WebDriver)> {
    let (process, url) = chromedriver()?;
    let mut capabilities = DesiredCapabilities::chrome();
    capabilities.set_binary(&on_path("chromium")?.to_string_lossy())?;
    flags().into_iter().try_for_each(|flag| capabilities.add_arg(flag))?;
    Ok((process, WebDriver::new(url, capabilities).await?))
}

async fn firefox() -> Result<(Process, WebDriver)> {
    let mut process = Process(Command::new("geckodriver").arg("--port=0").stdout(Stdio::piped()).spawn()?);
    let mut line = String::new();
    BufReader::new(process.0.stdout.as_mut().ok_or("no pipe")?).read_line(&mut line)?;
    let address = line.split_once("Listening on ").ok_or("geckodriver did not start")?.1.trim();
    let mut capabilities = DesiredCapabilities::firefox();
    capabilities.set_firefox_binary(&on_path("firefox-esr")?.to_string_lossy())?;
    capabilities.set_headless()?;
    Ok((process, WebDriver::new(format!("http://{address}"), capabilities).await?))
}

fn on_path(program: &str) -> Result<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    Ok(std::env::split_paths(&path)
        .map(|folder| folder.join(program))
        .find(|file| file.is_file())
        .ok_or(format!("{program} is not on PATH"))?)
}

fn flags() -> Vec<&'static str> {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout == b"0\n");
    ["--headless", "--disable-gpu", "--disable-background-networking"]
        .into_iter()
        .chain(is_root.then_some("--no-sandbox"))
        .collect()
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver on PATH"]
async fn a_page_is_driven_through_translated_queries() -> Result {
    let (_process, driver) = chromium().await?;
    let outcome = drive(&driver).await;
    driver.quit().await?;
    assert_eq!(
        outcome?,
        ["2 and 0", "Thank you, O'Ek", "true", "It's \"the best\" in town.", "Thank you, Ada"]
    );
    Ok(())
}

async fn drive(driver: &WebDriver) -> Result<[String; 5]> {
    driver.goto(format!("file://{}/fixtures/shop.html", env!("CARGO_MANIFEST_DIR"))).await?;
    let order = driver.find(by("form('#order')")?).await?;
    // From the form, `main` is outside the search, although `querySelectorAll` would see it.
    let within = [
        order.find_all(by_within("input")?).await?.len(),
        order.find_all(by_within("main // input")?).await?.len(),
    ];

    order.find(by_within(label().text_is("Name") + any_field())?).await?.send_keys("O'Ek").await?;
    order.find(by_within(Query::css("[type=checkbox]:enabled")?)?).await?.click().await?;
    order.find(by_within("button.text_is('Place order')")?).await?.click().await?;
    let thanks = driver.find(by("h2.text_is('Order') + p")?).await?.text().await?;

    driver.find(By::XPath(Query::css("button > svg circle")?.to_xpath()?)).await?.click().await?;
    let pressed =
        driver.find(by("svg.closest(button)")?).await?.attr("aria-pressed").await?.unwrap_or_default();

    let quote = driver.find(by(x().own_text_equals("It's \"the best\" in town."))?).await?.text().await?;
    driver.refresh().await?;
    driver.find(by(any_field().labelled("Name"))?).await?.send_keys("Ada").await?;
    driver.find(by(role("checkbox"))?).await?.click().await?;
    driver.find(by(role("form") >> role("button"))?).await?.click().await?;
    let by_role = driver.find(by(role("paragraph").nth(-1))?).await?.text().await?;
    Ok([format!("{} and {}", within[0], within[1]), thanks, pressed, quote, by_role])
}

#[test]
#[ignore = "needs chromium and chromedriver on PATH"]
fn the_selenium_example_places_its_order() -> Result {
    let (_process, url) = chromedriver()?;
    let example = ["run", "--quiet", "--locked", "--all-features", "--example", "selenium", "--", &url];
    let output = Command::new(env!("CARGO")).args(example).args(flags()).output()?;
    assert_eq!(
        String::from_utf8(output.stdout)?,
        "Thank you, Ek\n",
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(())
}

#[test]
fn a_locator_that_would_leave_its_element_or_find_no_element_is_refused() -> Result {
    for refused in [
        by_within("page // p"),
        by_within(Query::xpath(".//a | //p")?),
        by("a['href']"),
        by(Query::xpath("count(//p)")?),
    ] {
        assert_eq!(refused.map(drop).map_err(|error| error.kind()), Err(ErrorKind::Untranslatable));
    }
    Ok(())
}

#[tokio::test]
#[ignore = "needs chromium, chromedriver, firefox-esr and geckodriver on PATH"]
async fn the_live_cases_pass_in_both_browsers() -> Result {
    for is_firefox in [false, true] {
        let (_process, driver) = if is_firefox { firefox().await? } else { chromium().await? };
        let failures = live_failures(&driver).await;
        driver.quit().await?;
        assert_eq!(failures?, [""; 0]);
    }
    Ok(())
}

async fn live_failures(driver: &WebDriver) -> Result<Vec<String>> {
    let (folder, mut failures) = (tempfile::tempdir()?, Vec::new());
    for (number, line) in include_str!("../fixtures/live.jsonl").lines().enumerate() {
        let case: serde_json::Value = serde_json::from_str(line)?;
        let text = |key: &str| case[key].as_str().unwrap_or_default();
        let extension = case["extension"].as_str().unwrap_or("html");
        let path = folder.path().join(format!("{number}.{extension}"));
        std::fs::write(
            &path,
            [if extension == "html" { "\u{FEFF}<!doctype html>" } else { "" }, text("markup")].concat(),
        )?;
        driver.goto(format!("file://{}", path.display())).await?;
        driver.execute(text("script"), Vec::new()).await?;
        let language = if text("language") == "css" { Language::Css } else { Language::Elkweri };
        let query = Query::parse_live(language, text("query"), &[])?;
        let element =
            async |script: &str| driver.execute(format!("return {script}"), Vec::new()).await?.element();
        let found = match (text("start"), text("start").strip_suffix(".shadowRoot")) {
            ("", _) => find_all(driver, query).await,
            (_, Some(host)) => find_all(Start::ShadowRootOf(&element(host).await?), query).await,
            (start, None) => find_all(&element(start).await?, query).await,
        };
        let mut ids = Vec::new();
        for element in found.map_err(|error| format!("{}: {error}", text("name")))? {
            ids.push(element.id().await?);
        }
        if serde_json::json!(ids) != case["ids"] {
            failures.push(format!("{}: {ids:?}", text("name")));
        }
    }
    let miss = find(driver, role("link").named("X")).await.err().map(|error| error.to_string());
    failures.extend(
        (!miss.is_some_and(|miss| miss.contains("only letter case differs")))
            .then(|| "a miss is explained".to_owned()),
    );
    Ok(failures)
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver on PATH"]
async fn the_action_cases_pass() -> Result {
    let (_process, driver) = chromium().await?;
    let failures = action_failures(&driver).await;
    driver.quit().await?;
    assert_eq!(failures?, [""; 0]);
    Ok(())
}

async fn action_failures(driver: &WebDriver) -> Result<Vec<String>> {
    let (folder, mut failures) = (tempfile::tempdir()?, Vec::new());
    let more = std::env::var_os("ACTIONS").map(std::fs::read_to_string).transpose()?.unwrap_or_default();
    for (number, line) in include_str!("../fixtures/actions.jsonl").lines().chain(more.lines()).enumerate() {
        let case: Value = serde_json::from_str(line)?;
        let path = folder.path().join(format!("{number}.html"));
        std::fs::write(&path, format!("\u{FEFF}<!doctype html>{}", text(&case["markup"])))?;
        driver.goto(format!("file://{}", path.display())).await?;
        for step in listed(&case["steps"]) {
            let outcome = take(driver, step, folder.path()).await;
            let is_right = match &outcome {
                Ok(given) => {
                    step["fails"].is_null() && step.get("gives").is_none_or(|wanted| wanted == given)
                }
                Err(_) => may_fail(step),
            };
            failures.extend((!is_right).then(|| format!("{}: {step}: {outcome:?}", case["name"])));
        }
        let then = case["then"].as_str().unwrap_or("null");
        let then = driver
            .execute(format!("try {{ return {then} }} catch (error) {{ return `${{error}}` }}"), Vec::new())
            .await?;
        failures.extend((*then.json() != case["is"]).then(|| format!("{}: {}", case["name"], then.json())));
    }
    Ok(failures)
}

fn may_fail(step: &Value) -> bool {
    step["fails"] == true || step["may_fail"] == true
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn listed(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn wanted(value: &Value) -> Wanted {
    match value {
        Value::Array(all) => all.iter().map(wanted).collect::<Vec<_>>().into(),
        Value::Object(pattern) => {
            elkweri::Pattern::new(text(&pattern["regex"]), "").expect("it is valid").into()
        }
        _ => text(value).into(),
    }
}

async fn take(driver: &WebDriver, step: &Value, folder: &std::path::Path) -> WebDriverResult<Value> {
    let locator = |on: &Value| {
        let mut path = listed(on).iter().map(|css| Query::css(text(css)).expect("it is valid"));
        let first = locate(driver, path.next().expect("there is one"));
        path.fold(first, |found, query| found.frame().locate(query))
    };
    let found = locator(&step["on"]).within(Duration::from_millis(if may_fail(step) { 500 } else { 5000 }));
    let (name, [first, second]) =
        (text(step.get("do").unwrap_or(&step["expect"])), [0, 1].map(|place| &step["with"][place]));
    let that = if name.starts_with("not_") { expect(&found).not() } else { expect(&found) };
    let write = |file: &Value| {
        std::fs::write(folder.join(text(&file["file"])), "tea").map(|()| folder.join(text(&file["file"])))
    };
    Ok(match name.trim_start_matches("not_") {
        "click" => found.click().await?.into(),
        "dblclick" => found.dblclick().await?.into(),
        "hover" => found.hover().await?.into(),
        "check" => found.check().await?.into(),
        "uncheck" => found.uncheck().await?.into(),
        "clear" => found.clear().await?.into(),
        "focus" => found.focus().await?.into(),
        "blur" => found.blur().await?.into(),
        "input_value" => found.input_value().await?.into(),
        "is_visible" => found.is_visible().await?.into(),
        "is_enabled" => found.is_enabled().await?.into(),
        "is_checked" => found.is_checked().await?.into(),
        "fill" => found.fill(text(first)).await?.into(),
        "press" => found.press(text(first)).await?.into(),
        "press_sequentially" => found.press_sequentially(text(first)).await?.into(),
        "get_attribute" => found.get_attribute(text(first)).await?.into(),
        "select_option" => {
            found.select_option(&listed(first).iter().map(text).collect::<Vec<_>>()).await?.into()
        }
        "set_input_files" => found
            .set_input_files(&listed(first).iter().map(write).collect::<std::io::Result<Vec<_>>>()?)
            .await?
            .into(),
        "drag_to" => found.drag_to(&locator(&first["locator"])).await?.into(),
        "to_have_count" => that.to_have_count(first.as_u64().unwrap_or_default() as usize).await?.into(),
        "to_be_visible" => that.to_be_visible().await?.into(),
        "to_be_hidden" => that.to_be_hidden().await?.into(),
        "to_be_attached" => that.to_be_attached().await?.into(),
        "to_be_enabled" => that.to_be_enabled().await?.into(),
        "to_be_disabled" => that.to_be_disabled().await?.into(),
        "to_be_editable" => that.to_be_editable().await?.into(),
        "to_be_checked" => that.to_be_checked().await?.into(),
        "to_be_focused" => that.to_be_focused().await?.into(),
        "to_have_text" => that.to_have_text(wanted(first)).await?.into(),
        "to_contain_text" => that.to_contain_text(wanted(first)).await?.into(),
        "to_have_value" => that.to_have_value(wanted(first)).await?.into(),
        "to_have_values" => that.to_have_values(listed(first).iter().map(wanted).collect()).await?.into(),
        "to_match_aria_snapshot" => that.to_match_aria_snapshot(text(first)).await?.into(),
        "to_have_class" => that.to_have_class(wanted(first)).await?.into(),
        "to_contain_class" => that.to_contain_class(wanted(first)).await?.into(),
        "to_have_accessible_name" => that.to_have_accessible_name(wanted(first)).await?.into(),
        "to_have_attribute" => that.to_have_attribute(text(first), wanted(second)).await?.into(),
        "to_have_css" => that.to_have_css(text(first), wanted(second)).await?.into(),
        other => panic!("there is no call {other}"),
    })
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver on PATH"]
async fn the_deprecated_goals_inspect_a_page() -> Result {
    let (_process, driver) = chromium().await?;
    let steps = deprecated_steps(&driver).await;
    driver.quit().await?;
    assert_eq!(
        steps?,
        [
            "found",
            "`[disabled]` to be enabled",
            "found",
            "`p` to be a field that can be edited",
            "found",
            "`p` to be gone"
        ]
    );
    Ok(())
}

#[allow(deprecated)]
async fn deprecated_steps(driver: &WebDriver) -> Result<Vec<String>> {
    use elkweri::live::{Context, Goal, Search, Step};

    driver.goto("data:text/html,<p>Tea</p><input><button disabled>Go</button><b hidden>").await?;
    let mut steps = Vec::new();
    for (goal, css) in [
        (Goal::Click, "p"),
        (Goal::Click, "[disabled]"),
        (Goal::Fill, "input"),
        (Goal::Fill, "p"),
        (Goal::Gone, "b"),
        (Goal::Gone, "p"),
    ] {
        let search = Search::new(vec![Query::css(css)?], Context::Driver, goal);
        let mut step = search.step(None)?;
        while let Step::Script { script } = &step {
            let reply = driver.execute(script.as_str(), vec![Value::Null]).await?;
            step = search.step(reply.json()[0].as_str())?;
        }
        steps.push(match step {
            Step::Found { .. } => "found".to_owned(),
            Step::Wait { awaited } => awaited,
            other => format!("{other:?}"),
        });
    }
    Ok(steps)
}

#[tokio::test]
#[ignore = "needs chromium and chromedriver on PATH"]
async fn a_locator_is_narrowed_and_its_calls_take_options_and_turns() -> Result {
    let (_process, driver) = chromium().await?;
    let outcome = narrow(&driver).await;
    driver.quit().await?;
    outcome
}

async fn narrow(driver: &WebDriver) -> Result {
    let page = "data:text/html,<title>Teas</title><li>Assam <input type=checkbox><li>Bancha <button>Add</button><iframe></iframe>\
        <script>onmousedown = e => frames[0].document.body.innerHTML = [e.button, e.shiftKey]; oncontextmenu = () => false</script>";
    driver.goto(page).await?;
    let (items, add) = (locate(driver, "li"), locate(driver, "button"));
    expect_page(driver).ignore_case().to_have_title("teas").await?;
    expect_page(driver).not().to_have_url("about:blank").await?;
    expect(&items.filter(Filter::HasNot(&add)).get_by_role("checkbox")).to_be_checked_as(false).await?;
    expect(&items.filter(Filter::HasText("bancha")).get_by_text("add"))
        .ignore_case()
        .to_have_text("ADD")
        .await?;
    assert_eq!(items.get_by_text(elkweri::Wording::exact("add")).count().await?, 0);

    let heard = locate(driver, "iframe").frame().get_by_text("2,true").within(Duration::from_secs(60));
    let click = async {
        for _ in 0..10 {
            assert_eq!(add.count().await?, 1);
        }
        let options = ClickOptions::default().button(Button::Right).modifiers(&["Shift"]).position(3.0, 3.0);
        items.get_by_role(ByRole::from("button").name("add")).click_with(options).await
    };
    tokio::try_join!(expect(&heard).to_be_visible(), click)?;
    Ok(())
}

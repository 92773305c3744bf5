//! Drives headless Chromium and Firefox through thirtyfour. `.ci/run` runs these.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use elkweri::selenium::{Start, by, by_within, find, find_all};
use elkweri::{ErrorKind, Language, Query, tags::*};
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
    for (_process, driver) in [chromium().await?, firefox().await?] {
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
            ("", _) => find_all(driver, query).await?,
            (_, Some(host)) => find_all(Start::ShadowRootOf(&element(host).await?), query).await?,
            (start, None) => find_all(&element(start).await?, query).await?,
        };
        let mut ids = Vec::new();
        for element in found {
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

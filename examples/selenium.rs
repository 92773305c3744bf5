//! Fills in a form through thirtyfour. Start a driver (`chromedriver --port=9515`), then run
//! `cargo run --features selenium --example selenium http://localhost:9515 [CHROMIUM_FLAG]...`.

use elkweri::selenium::{by, by_within};
use elkweri::tags::*;
use thirtyfour::prelude::*;

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result {
    let mut arguments = std::env::args().skip(1);
    let server = arguments.next().ok_or("give the URL of a chromedriver or a Selenium Grid")?;
    let mut capabilities = DesiredCapabilities::chrome();
    arguments.chain(["--headless".to_owned()]).try_for_each(|flag| capabilities.add_arg(&flag))?;
    let driver = WebDriver::new(server, capabilities).await?;
    let outcome = order(&driver).await;
    driver.quit().await?;
    outcome
}

async fn order(driver: &WebDriver) -> Result {
    // Written into the page, so that a browser on another machine needs no file.
    driver.execute("document.write(arguments[0])", [include_str!("../fixtures/shop.html").into()]).await?;

    let order = driver.find(by("form('#order')")?).await?;
    order.find(by_within(label().text_is("Name") + any_field())?).await?.send_keys("Ek").await?;
    order.find(by_within("button.text_is('Place order')")?).await?.click().await?;

    println!("{}", driver.find(by(p().class("thanks"))?).await?.text().await?);
    Ok(())
}

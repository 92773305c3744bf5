// Places an order on the page at the first argument. Any others are flags for Chromium.
import { label, Query, role } from "elkweri";
import { by, expect, locate } from "elkweri/selenium";
import { Builder } from "selenium-webdriver";
import { Options } from "selenium-webdriver/chrome.js";

const [address, ...flags] = process.argv.slice(2);
const options = new Options();
options.addArguments(...flags);
const driver = await new Builder().forBrowser("chrome").setChromeOptions(options).build();
try {
  await driver.get(address);
  await driver.findElement(by(label("Name"))).sendKeys("Ek");
  await locate(driver, role("button", { name: "Place order" })).click();
  await expect(locate(driver, Query.css(".thanks"))).toHaveText("Thank you, Ek");
  console.log(await locate(driver, Query.css(".thanks")).text());
} finally {
  await driver.quit();
}

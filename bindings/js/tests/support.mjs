import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { Driver, Options, ServiceBuilder } from "selenium-webdriver/chrome.js";
import * as gecko from "selenium-webdriver/firefox.js";

export const fixture = (name) => readFileSync(new URL(`../../../fixtures/${name}`, import.meta.url));
export const jsonLines = (bytes) =>
  String(bytes)
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

const program = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
export const needsBrowser = {
  skip: !(program("chromium") && program("chromedriver")) && "needs chromium and chromedriver",
};

export function chromium() {
  const options = new Options().setChromeBinaryPath(program("chromium"));
  options.addArguments("--headless", "--disable-gpu", "--disable-background-networking", "--window-size=1280,1000");
  options.addArguments("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
  if (process.getuid?.() === 0) options.addArguments("--no-sandbox");
  return Driver.createSession(options, new ServiceBuilder(program("chromedriver")).build());
}

export const needsFirefox = {
  skip: !(program("firefox-esr") && program("geckodriver")) && "needs firefox-esr and geckodriver",
};

export function firefox() {
  const options = new gecko.Options()
    .setBinary(program("firefox-esr"))
    .addArguments("-headless", "--width=1280", "--height=1000");
  options.setPreference("network.dns.disabled", true);
  return gecko.Driver.createSession(options, new gecko.ServiceBuilder(program("geckodriver")).build());
}

/** A server on the loopback address that gives whatever `site.serve` was last given, and counts connections. */
export async function startSite() {
  let [body, type] = ["", "text/html"];
  const server = createServer((_, response) => response.setHeader("Content-Type", `${type}; charset=utf-8`).end(body));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const site = {
    address: `http://127.0.0.1:${server.address().port}/`,
    connections: 0,
    serve(...given) {
      [body, type = "text/html"] = given;
      return site.address;
    },
    close: () => (server.closeAllConnections(), server.close()),
  };
  server.on("connection", () => site.connections++);
  return site;
}

/** The whole job beside cheerio's, on the pages that are given, and a search by role beside Testing Library's. */

import { readFileSync } from "node:fs";
import { queryAllByRole } from "@testing-library/dom";
import * as cheerio from "cheerio";
import { Page, Query, role } from "elkweri";
import { JSDOM, VirtualConsole } from "jsdom";

const SELECTORS = ["title", "h1", "a[href]", "p", "img[src]"];
const pages = process.argv.slice(2).map((file) => readFileSync(file, "utf8"));

/** @typedef {(html: string) => unknown} Job */

/**
 * The geometric mean, over the pages, of our best time divided by the peer's.
 * @param {Job} ours @param {Job} peer @param {number} turns
 */
function ratio(ours, peer, turns) {
  const logarithms = pages.map((html) => {
    const best = [Infinity, Infinity];
    for (let turn = 0; turn < turns; turn++) {
      [ours, peer].forEach((job, side) => {
        const started = performance.now();
        job(html);
        best[side] = Math.min(best[side], performance.now() - started);
      });
    }
    return Math.log(best[0] / best[1]);
  });
  return Math.exp(logarithms.reduce((sum, own) => sum + own) / pages.length).toPrecision(2);
}

/** @type {Job} */
function ourJob(html) {
  const page = Page.parse(html, { markup: "html" });
  return SELECTORS.map((selector) => page.select(Query.css(selector)).texts());
}

/** @type {Job} */
function cheerioJob(html) {
  const page = cheerio.load(html);
  return SELECTORS.map((selector) =>
    page(selector)
      .toArray()
      .map((element) => page(element).text()),
  );
}

/** @type {Job} */
const ourRole = (html) => Page.parse(html).select(role("button").named("Search")).count();

/** @type {Job} */
function libraryRole(html) {
  const { window } = new JSDOM(html, { virtualConsole: new VirtualConsole() });
  const count = queryAllByRole(window.document.body, "button", { name: "Search" }).length;
  window.close();
  return count;
}

console.log(`the whole job in JavaScript, our time / cheerio's: ${ratio(ourJob, cheerioJob, 15)}`);
console.log(`load and find by role, our time / Testing Library's on jsdom: ${ratio(ourRole, libraryRole, 2)}`);

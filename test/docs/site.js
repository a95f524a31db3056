// Tries the built site in headless Chromium: `chromium` on the PATH, or the program that CHROMIUM names.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

function chromiumPath() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
  );
  return (
    process.env.CHROMIUM ?? candidates.find(existsSync) ?? assert.fail("Install Chromium, or set CHROMIUM to its path.")
  );
}

let browser;
const faults = [];
before(async () => (browser = await chromium.launch({ executablePath: chromiumPath(), args: OFFLINE })));
after(() => browser?.close());
afterEach(() => assert.deepEqual(faults.splice(0), []));

async function open(path, width = 1400) {
  const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => /^https?:/.test(request.url()) && faults.push(`It needs ${request.url()}`));
  await page.goto(pathToFileURL(join("site", path)).href);
  return page;
}

async function search(words) {
  const page = await open("index.html");
  await page.getByRole("button", { name: "Search" }).click();
  await page.locator("#tsd-search-status", { hasText: "Preparing" }).waitFor({ state: "detached" });
  await page.getByRole("combobox").first().fill(words);
  const results = page.locator("#tsd-search-results a");
  await results.first().waitFor();
  return { page, results };
}

test("search finds a method, and leads to its example", async () => {
  const { page, results } = await search("groupByKey");
  await results
    .filter({ hasText: /\bDataset\.groupByKey/ })
    .first()
    .click();
  await page.waitForURL(/flintset\.Dataset\.html#groupbykey$/);
  assert.match(await page.locator("section.tsd-member:has(#groupbykey) pre").first().innerText(), /\.groupByKey\(/);
});

test("search puts a built-in function first, shown with its parameters", async () => {
  const { page, results } = await search("levenshtein");
  await results.first().click();
  await page.waitForURL(/functions\/flintset\.levenshtein\.html$/);
  assert.match(await page.locator(".tsd-signature").innerText(), /^levenshtein\(\s*first: Column<string>/);
});

test("search finds a word in a guide", async () => {
  const { results } = await search("Istanbul");
  assert.match(await results.first().innerText(), /Your functions and threads/);
});

test("the navigation lists every guide, and one guide leads to another", async () => {
  const page = await open("index.html");
  const navigation = page.locator(".site-menu");
  await navigation.getByRole("link", { name: "Effect, fp-ts and io-ts" }).waitFor();
  const listed = await navigation
    .locator("a[href*='documents/']")
    .evaluateAll((links) => links.map(({ href }) => href));
  const guides = readdirSync("docs").filter((name) => name.endsWith(".md"));
  const isListed = (guide) => listed.some((href) => href.endsWith(`/${guide.replace(/md$/, "html")}`));
  assert.deepEqual(
    guides.filter((guide) => !isListed(guide)),
    [],
  );

  await navigation.getByRole("link", { name: "Effect, fp-ts and io-ts" }).click();
  await page.locator(".col-content").getByRole("link", { name: "Aggregators", exact: true }).click();
  await page.waitForURL(/documents\/aggregators\.html$/);
  assert.equal(await navigation.locator("a.current").innerText(), "Aggregators and user functions");
});

test("the navigation leads through a category to a class", async () => {
  const page = await open("modules/flintset.html");
  const navigation = page.locator(".site-menu");
  await navigation.locator("summary", { hasText: "Sessions" }).click();
  await navigation.locator("a[href$='.SparkSession.html']").click();
  await page.waitForURL(/classes\/flintset\.SparkSession\.html$/);
  assert.equal(await page.locator("h1").innerText(), "Class SparkSession");
});

test("on a phone, a guide fits the screen and the menu opens", async () => {
  const page = await open("documents/aggregators.html", 390);
  await page.locator("h1").waitFor();
  assert.equal(await page.locator("html").evaluate((html) => html.scrollWidth), 390);
  await page.locator("#tsd-toolbar-menu-trigger").click();
  await page.locator(".site-menu").getByRole("link", { name: "Your functions and threads" }).click();
  await page.waitForURL(/documents\/threads\.html$/);
});

// Pages in real Chromium. SUBOBS and CHROMIUM name the programs, if they are not the usual ones.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SUBOBS = resolve(process.env.SUBOBS ?? join(ROOT, "target/debug/subobs"));
const CHROMIUM =
  process.env.CHROMIUM ?? process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);

const folder = mkdtempSync(join(tmpdir(), "subobs-page-"));
const browser = await chromium.launch({ executablePath: CHROMIUM });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export function subobs(words, input = "") {
  const done = spawnSync(SUBOBS, words, { cwd: ROOT, input, encoding: "utf8" });
  assert.ok(done.status === 0 || done.status === 1, `${words.join(" ")}\n${done.stderr ?? done.error}`);
  return done;
}

export function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Opens the page of a command for `use`, and checks that it logs no error and asks for nothing else. */
export async function withPage(words, use) {
  const path = join(folder, "page.html");
  rmSync(path, { force: true });
  subobs([...words, "-o", path]);
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, offline: true });
  const [faults, requests] = [[], []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  await use(page);
  assert.deepEqual([faults, requests], [[], [pathToFileURL(path).href]]);
  await page.close();
}

/** Park and Miller's generator: a whole number below each bound that it is given. */
export function seeded(seed) {
  let state = 1000003 * (seed + 1);
  return (bound) => (state = (state * 48271) % 2147483647) % bound;
}

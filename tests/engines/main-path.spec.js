// From a file to a named, stored and shared result, and through the lesson, in Firefox and WebKit.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "../browser/fixtures.js";
import { boolweave } from "../browser/processes.js";
import * as drivers from "./drivers.js";

const NOVEL = resolve(import.meta.dirname, "../../shared/src/teaching/samples/les-miserables.csv");
const NAME = "[aria-label='Name of pattern 1']";

for (const [engine, launch] of Object.entries(drivers)) {
  test(`the main path works in ${engine}`, async ({ server, folder }) => {
    const browser = await launch();
    const read = (selector, key = "textContent") =>
      expect.poll(() => browser.evaluate(([selector, key]) => document.querySelector(selector)?.[key] ?? "", [selector, key]));
    const press = (label) => browser.click(`//button[normalize-space()='${label}' and not(@disabled)]`);
    const picture = (name) => browser.screenshot(join(folder, `${name}.png`));
    try {
      await browser.goto(server.url);
      await read("[data-testid=showcase]").toContain("beat chance");
      await browser.type("//input[@type='file']", NOVEL);
      await press("Decompose");
      boolweave(folder, `decompose ${NOVEL} --out result.json`);
      await read("[data-testid=error-count]").toBe(String(JSON.parse(readFileSync(join(folder, "result.json"))).errors));
      await browser.type("//input[@aria-label='Name of pattern 1']", "Students");
      await browser.reload();
      await read(NAME, "value").toBe("Students");
      await read("[data-testid=tensor]").toContain("77 × 77");
      await read("[data-testid=summary] svg", "tagName").not.toBe("");
      await picture("result");

      await press("Rebuild every cell instead");
      await read("[data-testid=aim]").toContain("rebuilds every cell");
      await browser.evaluate(() => history.back());
      await read("[data-testid=aim]").toContain("what goes together");
      await press("Share");
      await press("Create link");
      await read("dialog[open] a", "href").toContain("/r/");
      await picture("dialog");
      await read("dialog[open]", "offsetHeight").toBeLessThan(320);
      await browser.goto(await browser.evaluate(() => document.querySelector("dialog[open] a").href));
      await read(NAME, "value").toBe("Students");

      await browser.goto(`${server.url}/?sample=adder`);
      await browser.click("//summary[starts-with(., 'Settings')]");
      await press("Run on the server…");
      await press("Upload and run");
      await read("[data-testid=error-count]").toBe("0");

      await browser.goto(`${server.url}/learn?topic=hubo`);
      await read(".scene math", "clientWidth").toBeGreaterThan(0);
      expect(await browser.evaluate(() => getComputedStyle(document.querySelector(".term")).textDecorationLine)).toBe("underline");
      await picture("lesson");
    } finally {
      await browser.close();
    }
  });
}

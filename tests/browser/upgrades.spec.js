// What each format's page left in a browser: its past runs, and the addresses that it showed for them.
import { readFileSync } from "node:fs";
import { button, decompose, download, errorCount, expect, field, test } from "./fixtures.js";

async function store(runs) {
  const opening = indexedDB.open("boolweave", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("runs");
  await new Promise((done) => (opening.onsuccess = done));
  const writing = opening.result.transaction("runs", "readwrite");
  for (const { entry, result, file } of runs) {
    writing.objectStore("runs").put([entry, new Blob([result]), file ? new Blob([file]) : undefined], JSON.parse(entry).id);
  }
  await new Promise((done) => (writing.oncomplete = done));
}

const downloaded = async (page) => JSON.parse(await download(page, "Download"));
const asked = ({ input, request, settings }, format) => [input, format === 1 ? settings : request];

for (const format of [1, 2]) {
  const runs = JSON.parse(readFileSync(new URL(`../fixtures/browser-format-${format}.json`, import.meta.url)));

  test(`past runs of format ${format} open whole, with their data`, async ({ page, server }) => {
    await page.goto(server.url);
    await page.evaluate(store, runs);
    for (const run of runs) {
      const [entry, result] = [JSON.parse(run.entry), JSON.parse(run.result)];
      await page.goto(server.url + "/?seed=99");
      await page.getByTestId("past-runs").getByRole("listitem").filter({ hasText: entry.method }).last().getByRole("button", { name: "Open" }).click();
      expect(await errorCount(page)).toBe(result.errors);
      expect((await downloaded(page)).network).toEqual(result.network);
      if (entry.annotations) await expect(field(page, "Name of pattern 1")).toHaveValue("Swimmers");
      await button(page, "Decompose").click();
      await expect(page.getByTestId("past-runs").getByRole("listitem")).toHaveCount(runs.length + runs.indexOf(run) + 1);
      expect(asked(await downloaded(page), format)).toEqual(asked(result, format));
    }
  });

  test(`addresses of format ${format} ask for the same run`, async ({ page, server }) => {
    for (const { address, result } of runs.filter((run) => run.address)) {
      await page.goto(`${server.url}/${address}`);
      await decompose(page);
      expect(asked(await downloaded(page), format)).toEqual(asked(JSON.parse(result), format));
    }
  });
}

// What each format's page left in a browser: its past runs, and the addresses that it showed for them.
import { readFileSync } from "node:fs";
import { button, decompose, errorCount, expect, field, pastRuns, take, test } from "./fixtures.js";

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

const downloaded = async (page) => JSON.parse(await take(page));
const asked = ({ input, request, settings }, format) => [input, format === 1 ? settings : request];

for (const format of [1, 2]) {
  const runs = JSON.parse(readFileSync(new URL(`../fixtures/browser-format-${format}.json`, import.meta.url)));

  test(`past runs of format ${format} open whole, with their data`, async ({ page, server }) => {
    await page.goto(server.url);
    await page.evaluate(store, runs);
    for (const run of runs) {
      const [entry, result] = [JSON.parse(run.entry), JSON.parse(run.result)];
      await page.goto(server.url + "/?seed=99");
      await pastRuns(page).filter({ hasText: entry.method }).last().getByRole("button", { name: "Open" }).click();
      expect(await errorCount(page)).toBe(result.errors);
      expect((await downloaded(page)).network).toEqual(result.network);
      if (entry.annotations) await expect(field(page, "Name of pattern 1")).toHaveValue("Swimmers");
      await button(page, "Decompose").click();
      await expect(pastRuns(page)).toHaveCount(runs.length + runs.indexOf(run) + 1);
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

test("a tab that was open before the upgrade gets its run, its file and its links back", async ({ page, server }) => {
  const runs = JSON.parse(readFileSync(new URL("../fixtures/browser-format-2.json", import.meta.url)));
  const { id, errors } = JSON.parse(runs[0].entry);
  const reloadAt = (mark) => page.evaluate((mark) => history.replaceState(JSON.stringify(mark), ""), mark).then(() => page.reload());
  await page.goto(server.url);
  await expect(page).toHaveURL(/aim=auto/);
  await page.evaluate(store, runs);
  await page.evaluate(() => localStorage.setItem("boolweave.delete-key.older", "secret"));
  await reloadAt({ step: id - 9, file: null, run: id, running: false });
  expect(await errorCount(page)).toBe(errors);
  await expect(page.getByTestId("own-links")).toContainText(/r\/older.*secret/);

  const step = Date.now();
  await page.evaluate(async (step) => {
    const opening = indexedDB.open("boolweave-shelf", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    await new Promise((done) => (opening.onsuccess = done));
    const writing = opening.result.transaction("files", "readwrite");
    writing.objectStore("files").put(new Blob(["5,0,1\n0,5,1"]), step);
    await new Promise((done) => (writing.oncomplete = done));
  }, step);
  await reloadAt({ step, file: { file: { name: "cells.csv", options: { threshold: 2 } } }, run: null, running: false });
  await expect(page.getByTestId("tensor")).toContainText(/2 × 3.*Ones2/);
});

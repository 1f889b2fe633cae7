// The benchmarks that run in Chromium. Each prints JSON.
//   browser.mjs anneal QUBOS READS SWEEPS
//   browser.mjs decompose FILE QUERY
//   browser.mjs cards FILE
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launchOptions, serve, staticHost } from "../../tests/browser/processes.js";

const { chromium } = createRequire(new URL("../../tests/", import.meta.url))("@playwright/test");

async function anneal(page, file, reads, sweeps) {
  const folder = join(process.env.BOOLWEAVE_CACHE, "bench");
  writeFileSync(join(folder, "index.html"), "<title>Kernels</title>");
  const host = await staticHost(folder, "/");
  await page.goto(host.url);
  const run = async ([qubos, reads, sweeps]) => {
    const kernels = await import("./kernels.js");
    await kernels.default();
    const anneal = kernels.Anneal.parse(qubos);
    const times = [0, 1, 2].map(() => {
      const start = performance.now();
      anneal.run(reads, sweeps);
      return (performance.now() - start) / 1000;
    });
    return { seconds: Math.min(...times), energies: JSON.parse(anneal.energies()) };
  };
  return page.evaluate(run, [readFileSync(file, "utf8"), Number(reads), Number(sweeps)]).finally(host.stop);
}

/** Gives a file to the real page, presses Decompose, and measures. */
async function withRun(page, file, query, measure) {
  const folder = mkdtempSync(join(tmpdir(), "boolweave-"));
  const server = await serve(folder);
  try {
    page.setDefaultTimeout(900_000);
    await page.goto(`${server.url}/?${query}`);
    await page.locator("input[type=file]").setInputFiles(file);
    await page.getByRole("button", { name: "Decompose" }).click();
    return await measure();
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true });
  }
}

/** The seconds until the first card, and until the verdict. */
const cards = (page, file) =>
  withRun(page, file, "", async () => {
    const start = performance.now();
    const until = async (id) => {
      await page.waitForFunction((id) => document.querySelector(`[data-testid=${id}]`), id);
      return (performance.now() - start) / 1000;
    };
    return { first: await until("pattern"), whole: await until("verdict") };
  });

/** Watches for the longest that the page's main thread is held. */
const decompose = (page, file, query) =>
  withRun(page, file, query, async () => {
    await page.evaluate(() => {
      let last = performance.now();
      window.longestPause = 0;
      setInterval(() => {
        window.longestPause = Math.max(window.longestPause, performance.now() - last);
        last = performance.now();
      }, 5);
    });
    await page.getByTestId("error-count").waitFor({ state: "attached" });
    // Drawing the result counts too.
    await page.waitForTimeout(2000);
    const pause = await page.evaluate(() => window.longestPause);
    await page.getByRole("button", { name: "Download", exact: true }).click();
    const [saved] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: "Result (JSON)" }).click()]);
    return { ...JSON.parse(readFileSync(await saved.path())), pause };
  });

const [name, ...rest] = process.argv.slice(2);
const browser = await chromium.launch(launchOptions);
console.log(JSON.stringify(await { anneal, cards, decompose }[name](await browser.newPage(), ...rest).finally(() => browser.close())));

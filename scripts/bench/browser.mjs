// The benchmarks that run in Chromium. Each prints JSON.
//   browser.mjs anneal QUBOS READS SWEEPS
//   browser.mjs decompose FILE QUERY [CORES]
//   browser.mjs cards FILE
//   browser.mjs pool CORES search|predict FILE QUERY
//   browser.mjs pool CORES sweep
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { claimCores, launchOptions, serve, staticHost } from "../../tests/browser/processes.js";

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

/** Gives a file to the real page, presses Decompose, and measures. Without a file, it runs the default sweep. */
async function withRun(page, file, query, measure) {
  const folder = mkdtempSync(join(tmpdir(), "boolweave-"));
  const server = await serve(folder);
  try {
    page.setDefaultTimeout(900_000);
    await page.goto(`${server.url}/${file ? `?${query}` : "experiments"}`);
    if (file) await page.locator("input[type=file]").setInputFiles(file);
    await page.getByRole("button", { name: file ? "Decompose" : "Run" }).first().click();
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
async function decompose(page, file, query, cores) {
  if (cores) await claimCores(page, Number(cores));
  return withRun(page, file, query, async () => {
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
}

/** In the page: notes when each request goes to a worker, and when each reply comes. */
function logMessages() {
  window.messages = [];
  const log = (json) => window.messages.push({ at: performance.now() / 1000, json: json.slice(0, 2000) });
  window.Worker = class extends Worker {
    constructor(script) {
      super(script);
      this.addEventListener("message", (event) => log(event.data[0]));
    }

    postMessage(message) {
      log(message[0]);
      super.postMessage(message);
    }
  };
}

/** The seconds of a task on so many cores, with the start of its helpers. A search also gives those of each stage. */
async function pool(page, cores, task, file, query) {
  await claimCores(page, Number(cores));
  await page.addInitScript(logMessages);
  return withRun(page, file, query, async () => {
    const button = (name) => page.getByRole("button", { name }).first();
    if (task === "sweep") {
      await button("Cancel").waitFor();
      await page.waitForFunction(() => ![...document.querySelectorAll("button")].some((button) => button.textContent === "Cancel" && !button.hidden), null, { polling: 500 });
    } else {
      await page.waitForFunction(() => document.querySelector("[data-testid=verdict]"), null, { polling: 500 });
    }
    if (task === "predict") {
      await button("List them").click();
      await button("Download the likeliest").waitFor();
    }
    const messages = await page.evaluate(() => window.messages);
    const [asked, answered] = { search: ['"task":{"Solve"', '"Bytes"'], predict: ['"task":"Predict"', '{"Drawn":1.0'], sweep: ['"task":{"Trial"', '{"Outcome"'] }[task];
    const own = messages.slice(messages.findIndex(({ json }) => json.includes(asked)));
    const isLast = ({ json }) => json.startsWith(answered);
    const seconds = (task === "sweep" ? own.findLast(isLast) : own.find(isLast)).at - own[0].at;
    const [progress, stages] = [own.filter(({ json }) => json.startsWith('{"Progress"')), {}];
    progress.slice(1).forEach(({ at }, before) => {
      const { stage } = JSON.parse(progress[before].json).Progress;
      stages[stage] = (stages[stage] ?? 0) + at - progress[before].at;
    });
    return { seconds, stages };
  });
}

const [name, ...rest] = process.argv.slice(2);
const browser = await chromium.launch(launchOptions);
console.log(JSON.stringify(await { anneal, cards, decompose, pool }[name](await browser.newPage(), ...rest).finally(() => browser.close())));

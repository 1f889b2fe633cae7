// The pool of workers, and the chip's picture.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { button, decompose, download, errorCount, expect, take, test } from "./fixtures.js";
import { boolweave, claimCores } from "./processes.js";

/** Gives the page a planted train, and returns the workers that start from then on. */
async function open(page, server, folder, cores, settings) {
  boolweave(folder, "generate --network tt --shape 14,12,13 --rank 4 --noise 0.05 --balanced --out data.npy");
  await claimCores(page, cores);
  await page.goto(`${server.url}/?${new URLSearchParams(settings)}`);
  await page.locator("input[type=file]").setInputFiles(join(folder, "data.npy"));
  await expect(page.getByTestId("preview")).toContainText("2,184");
  const started = [];
  page.on("worker", (worker) => started.push(worker));
  return started;
}

function natively(folder, settings) {
  const flags = Object.entries(settings).map(([name, value]) => `--${name} ${value}`);
  boolweave(folder, `decompose data.npy --out result.json ${flags.join(" ")}`);
  return JSON.parse(readFileSync(join(folder, "result.json")));
}

for (const settings of [{ network: "ht", rank: 10 }, { network: "cp", rank: 9 }, { aim: "groups", network: "auto", rank: "auto", weight: "auto" }]) {
  for (const cores of [1, 3]) {
    test(`${settings.aim ?? settings.network} on ${cores} cores gives the command line's bits, and leaves no helper`, async ({ page, server, folder }) => {
      const started = await open(page, server, folder, cores, settings);
      await decompose(page);
      const [here, native] = [JSON.parse(await take(page)), natively(folder, settings)];
      expect([here.network, here.solved, here.longest_path]).toEqual([native.network, native.solved, native.longest_path]);
      // The leader may have started with the page.
      expect([cores - 1, cores]).toContain(started.length);
      await expect.poll(() => page.workers().length).toBeLessThanOrEqual(2);
    });
  }
}

test("Cancel ends the helpers too, and a time limit ends them all", async ({ page, server, folder }) => {
  await open(page, server, folder, 4, { network: "tt", rank: 4, effort: 1000 });
  await button(page, "Decompose").click();
  await expect(page.getByTestId("progress")).toContainText(/Refining: 1?\d\d errors/);
  expect(page.workers().length).toBeGreaterThan(4);
  await button(page, "Cancel").click();
  expect(await errorCount(page)).toBeLessThan(200);
  await expect.poll(() => page.workers().length).toBeLessThanOrEqual(2);

  await open(page, server, folder, 4, { network: "tt", rank: 4, time_limit: 1 });
  expect(await decompose(page)).toBeLessThan(200);
  expect(JSON.parse(await take(page)).ending).toBe("time-limit");
});

test("a helper that is lost changes nothing of the result", async ({ page, server, folder }) => {
  const settings = { network: "tt", rank: 4, effort: 40 };
  const started = await open(page, server, folder, 3, settings);
  await button(page, "Decompose").click();
  await expect(page.getByTestId("progress")).toContainText("Refining");
  await started.at(-1).evaluate(() => void Promise.reject(new RangeError("no memory")));
  await errorCount(page);
  const [here, native] = [JSON.parse(await take(page)), natively(folder, settings)];
  expect([here.ending, here.network, here.solved]).toEqual(["done", native.network, native.solved]);
});

test("predictions are the same on any number of cores", async ({ page, server, folder }) => {
  const lists = [];
  for (const cores of [1, 3]) {
    await open(page, server, folder, cores, { network: "cp", rank: 4 });
    await decompose(page);
    await button(page, "List them").click();
    lists.push(String(await download(page, "Download the likeliest (CSV)")));
  }
  expect(lists[0].split("\n").length).toBeGreaterThan(20);
  expect(lists[1]).toBe(lists[0]);
});

test("the chip's picture zooms, and singles out a problem with its chains", async ({ page, server, folder }) => {
  await open(page, server, folder, 2, { network: "tt", rank: 4, solver: "qpu-sim", effort: 0 });
  await decompose(page);
  await expect(page.getByTestId("qpu")).toContainText(/One call holds \d+ problems of rank 4\./);
  const chip = page.getByTestId("chip");
  const drawing = () => chip.locator("svg").innerHTML();
  const whole = await drawing();
  await button(chip, "Zoom in").click();
  await expect.poll(async () => (await drawing()).length).toBeLessThan(whole.length / 2);
  await chip.locator("svg").click();
  await expect(chip).toContainText(/Problem \d+ of/);
  await expect(chip.getByRole("listitem").first()).toContainText("qubit");
  await expect(chip.locator("svg circle")).toHaveCount(await chip.getByRole("listitem").count());
  await button(chip, "All problems").click();
  await expect.poll(drawing).toBe(whole);
  await button(chip, "Next problem").click();
  await expect(chip).toContainText("Problem 1 of");
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { button, decompose, download, drop, errorCount, expect, field, take, test, type, upload } from "./fixtures.js";
import { boolweave, python } from "./processes.js";

// An address with any setting leaves the others as they were first released.
test.beforeEach(({ page, server }) => page.goto(`${server.url}/?network=tt`));

async function expectSameBits(page, folder, options) {
  boolweave(folder, `decompose data.npy --out result.json ${options}`);
  const native = JSON.parse(readFileSync(join(folder, "result.json")));
  expect(await decompose(page)).toBe(native.errors);
  const inBrowser = JSON.parse(await take(page));
  expect([inBrowser.network, inBrowser.solved]).toEqual([native.network, native.solved]);
}

test("annealing 4^10 cells in the worker gives the command line's bits, and uploads nothing", async ({ page, folder }) => {
  boolweave(folder, "generate --network ht --shape 4,4,4,4,4,4,4,4,4,4 --rank 3 --noise 0.001 --balanced --out data.npy");
  const sent = [];
  page.on("request", (request) => request.method() !== "GET" && sent.push(request.url()));
  await page.locator("input[type=file]").setInputFiles(join(folder, "data.npy"));
  await expect(page.getByTestId("preview")).toContainText("1,048,576");
  await field(page, "Network").selectOption("ht");
  await field(page, "Solver").selectOption("sa");
  await type(page, "Seed", "7");
  await expectSameBits(page, folder, "--network ht --rank 3 --solver sa --seed 7");
  await expect(page.getByTestId("network-diagram").locator("[data-node]")).toHaveCount(19);
  await expect(page.getByTestId("error-chart").locator("svg")).toBeVisible();
  expect(sent).toEqual([]);
});

for (const [network, rank, solver, strategy] of [
  ["matrix", "14", "auto", "refine"],
  ["tucker", "auto", "auto", "refine"],
  ["tt", "4", "qpu-sim", "refine"],
  ["tucker", "3", "tabu", "paper"],
]) {
  test(`${network} at rank ${rank} by ${solver} and ${strategy} gives the command line's bits`, async ({ page, folder, server }) => {
    const shape = network === "matrix" ? "50,70" : "7,9,8";
    boolweave(folder, `generate --network ${network} --shape ${shape} --rank 3 --noise 0.05 --missing 0.1 --balanced --out data.npy`);
    await page.goto(`${server.url}/?${new URLSearchParams({ network, rank, solver, strategy, effort: 0.2 })}`);
    await page.locator("input[type=file]").setInputFiles(join(folder, "data.npy"));
    await expectSameBits(page, folder, `--network ${network} --rank ${rank} --solver ${solver} --strategy ${strategy} --effort 0.2`);
  });
}

test("progress is live, and Cancel keeps the best network", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=million`);
  await page.getByText("More settings").click();
  await type(page, "Time limit (s)", "1000");
  await button(page, "Decompose").click();
  await expect(page.getByTestId("progress")).toContainText(/Refining: [\d,]{1,6} errors/);
  await button(page, "Cancel").click();
  await expect(page.getByTestId("result")).toContainText("Cancelled. This is the best network so far");
  expect(await errorCount(page)).toBeLessThan(100_000);
  await field(page, "Sample").selectOption("adder");
  expect(await decompose(page)).toBe(0);
});

test("an early Cancel does not say that there is no pattern", async ({ page, server }) => {
  // The page hears of nothing after the first network, which is the empty one.
  await page.addInitScript(() => {
    globalThis.Worker = class extends Worker {
      constructor(script) {
        super(script);
        let isDeaf = false;
        this.addEventListener("message", (event) => {
          if (isDeaf) event.stopImmediatePropagation();
          isDeaf ||= event.data[0].includes("BestSoFar");
          globalThis.hasBest ||= isDeaf;
        });
      }
    };
  });
  await page.goto(`${server.url}/?sample=train&network=auto&rank=auto`);
  await button(page, "Decompose").click();
  await expect.poll(() => page.evaluate(() => globalThis.hasBest)).toBe(true);
  await button(page, "Cancel").click();
  await expect(page.getByTestId("verdict")).toContainText("No pattern had been found yet");
});

function sendResultsSlowly() {
  const post = globalThis.postMessage;
  globalThis.postMessage = (message) => {
    const end = performance.now() + (message[0].includes("BestSoFar") ? 100 : 0);
    while (performance.now() < end);
    post(message);
  };
}

test("the progress never shows fewer errors than Cancel would keep", async ({ page, folder }) => {
  boolweave(folder, "generate --network tt --shape 12,12,12,12 --rank 6 --noise 0.2 --balanced --out data.npy");
  // On a slow machine, the worker holds results back, because sending them takes time from the search.
  // The reload may end the first page's worker before it answers.
  page.on("worker", (worker) => worker.evaluate(sendResultsSlowly).catch(() => {}));
  await page.addInitScript(() => {
    globalThis.counts = [];
    globalThis.Worker = class extends Worker {
      constructor(script) {
        super(script);
        let kept = null;
        this.addEventListener("message", ({ data: [json, bytes] }) => {
          const reply = JSON.parse(json);
          if (reply.BestSoFar !== undefined) kept = JSON.parse(new TextDecoder().decode(bytes)).errors;
          if (reply.Progress) globalThis.counts.push({ shown: reply.Progress.errors, kept });
        });
      }
    };
  });
  await page.reload();
  await page.locator("input[type=file]").setInputFiles(join(folder, "data.npy"));
  await type(page, "Rank", "6");
  await decompose(page);
  const counts = await page.evaluate(() => globalThis.counts);
  expect(new Set(counts.map(({ kept }) => kept)).size).toBeGreaterThan(1);
  expect(counts.filter(({ shown, kept }) => shown !== kept)).toEqual([]);
});

test("a labelled spreadsheet keeps its labels, as text, through to the result", async ({ page, folder }) => {
  python(
    folder,
    `import openpyxl
book = openpyxl.Workbook()
for row in [["Trees by site"], [], ["site", "oak", "elm", "<b>ash</b>"], ["north", "yes", "yes", "no"], ["east", "yes", "yes", None], ["south", "no", "no", "yes"]]:
    book.active.append(row)
book.save("trees.xlsx")`,
  );
  await page.locator("input[type=file]").setInputFiles(join(folder, "trees.xlsx"));
  await expect(page.getByTestId("preview")).toContainText("was read as a title");
  await type(page, "Rank", "2");
  expect(await decompose(page)).toBe(0);
  await expect(page.getByTestId("network-diagram")).toContainText("site");
  await expect(page.getByTestId("patterns")).toContainText(/oak, elm.*north, east/);
  await expect(page.getByTestId("patterns")).toContainText("<b>ash</b>");

  await page.locator("[data-bond]").hover({ force: true });
  await expect(page.locator("[data-lit]")).toHaveCount(2);
  await page.locator("[data-node='0']").press("Enter");
  await expect(page.getByTestId("node")).toContainText("south");
  await field(page, "Sort by factor").check();
  await page.getByRole("img", { name: "Heatmap: Difference" }).hover({ position: { x: 3, y: 3 } });
  await expect(page.getByTestId("cells")).toContainText(/(north · oak|south · <b>ash<\/b>): 1/);

  expect(String(await download(page, "Network diagram as SVG"))).toContain("site");
  expect(String(await download(page, "Network diagram as PNG"))).toContain("PNG");
  expect(String(await download(page, "Errors over the run as CSV"))).toContain("Errors");
  const result = await take(page);
  await button(page, "Download").click();
  expect(String(await download(page, "Predictions (CSV)"))).toContain("east,<b>ash</b>,0");
  const models = JSON.parse(String(await download(page, "QUBOs (JSON)")));
  expect(models.map((model) => model.info.column)).toContain("<b>ash</b>");

  await page.reload();
  await upload(page, "result.json", result);
  await expect(page.getByTestId("result")).toContainText("as reported");
  await expect(page.getByTestId("patterns")).toContainText("north");
});

test("a refusal offers what settles it, and modes can be moved", async ({ page }) => {
  await button(page, "Paste text").click();
  await page.locator("textarea").fill("who,where,day\nann,gym,03/01/2024\nbo,pub,02/01/2024\nann,cafe,04/01/2024");
  await button(page, "Read it").click();
  await expect(page.getByRole("alert").filter({ hasText: "Line 2" })).toContainText("its day or its month first");
  await expect(button(page, "Decompose")).toBeDisabled();
  await button(page, "The day comes first").click();
  await page.getByText("Reading options").click();
  await expect(field(page, "Dates")).toHaveValue("day-first");
  await expect(page.getByTestId("preview")).toContainText("2 × 3 × 3");
  await button(page, "Move who later").click();
  await expect(page.getByTestId("preview")).toContainText("3 × 2 × 3");
  await type(page, "Shape", "2, 9");
  await expect(page.getByTestId("preview")).toContainText("2 × 9");
  await type(page, "Rank", "9999");
  await button(page, "Decompose").click();
  await expect(page.getByText("A rank must be from 1 to 4096")).toBeVisible();
});

test("a dropped file is read", async ({ page }) => {
  await drop(page, "dropped.txt", "1 0 1\n0 1 1");
  await expect(page.getByTestId("preview")).toContainText("2 × 3");
});

test("the address rebuilds a run, and past runs outlast a reload", async ({ page }) => {
  await button(page, "Generate").click();
  await type(page, "Sizes of the modes", "9,8,7");
  await button(page, "Make the tensor").click();
  await type(page, "Rank", "2");
  const errors = await decompose(page);
  await expect(page.getByTestId("past-runs")).toContainText("rank 2");
  await page.reload();
  expect(await decompose(page)).toBe(errors);

  await type(page, "Rank", "auto");
  expect(await decompose(page)).toBeLessThan(errors);
  await expect(page.getByTestId("rank-chart")).toContainText("suggested");
  await expect(button(page, "Compare")).toHaveCount(3);
  await button(page, "Compare").last().click();
  await expect(page.getByTestId("comparison")).toContainText(/rank 3 \(suggested\).*rank 2/);
  await button(page, "Open").last().click();
  await expect(page.getByTestId("error-count")).toHaveText(errors.toLocaleString("en"));
});

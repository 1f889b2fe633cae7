// The first screen, and finding one's way: Back, reloads, the focus and the title.
import { button, decompose, expect, field, test, type, upload } from "./fixtures.js";

const sample = (page, name) => page.getByRole("button", { name }).click();
const stage = (page) => page.getByRole("region", { name: "Data and result" });

test("the first screen shows a result, and the first sample anneals on one click", async ({ page, server }) => {
  await page.goto(server.url);
  await expect(page.getByTestId("showcase").getByText(/\d patterns beat chance/)).toBeInViewport();
  await expect(page.getByTestId("showcase").locator("[data-cells]")).toBeInViewport({ ratio: 1 });
  await page.locator(".sample").first().click();
  await expect(page.getByTestId("verdict")).toContainText("patterns beat chance");
  await expect(page.getByTestId("result")).toContainText("Simulated annealing");
  await expect(page.getByTestId("preview")).toContainText("Knuth");
});

test("Back and Forward step through results and pages, with their titles", async ({ page, server }) => {
  const verdict = page.getByTestId("verdict");
  const steps = [
    [() => page.goto(server.url), page.getByTestId("showcase"), "Who meets whom", "Boolweave"],
    [() => sample(page, "Les Misérables"), verdict, "6 patterns", "Les Misérables · Boolweave"],
    [() => type(page, "Rank", "2").then(() => decompose(page)), verdict, "2 patterns", "Les Misérables · Boolweave"],
    [() => page.getByRole("link", { name: "Learn" }).click(), page.getByTestId("scene"), "27 ones", "A diary of visits · Learn · Boolweave"],
    [() => page.getByRole("link", { name: "Experiments" }).click(), page.locator("form"), "Sweep", "Experiments · Boolweave"],
  ];
  const check = async ([, place, text, title]) => {
    await expect(place).toContainText(text);
    await expect(page).toHaveTitle(title);
  };
  for (const step of steps) await step[0]().then(() => check(step));
  for (const step of steps.slice(0, -1).reverse()) await page.goBack().then(() => check(step));
  await page.goForward().then(() => check(steps[1]));
  await expect(field(page, "Rank")).toHaveValue("auto");
  // After a reload, the results come from the browser's store.
  await page.reload().then(() => check(steps[1]));
  await page.goForward().then(() => check(steps[2]));
});

async function reloadInMidRun(page, server, beforeReload) {
  const rows = Array.from({ length: 400 }, (_, row) => `p${(row * row) % 37},r${(row * 7) % 23},0${1 + (row % 9)}/0${1 + (row % 4)}/2024`);
  const choose = () => upload(page, "visits.csv", ["who,where,day", ...rows].join("\n"));
  await page.goto(`${server.url}/?network=tt&time_limit=1000`);
  await choose();
  await button(page, "The day comes first").click();
  await button(page, "Decompose").click();
  await expect(page).toHaveTitle("Running: visits.csv · Boolweave");
  await expect(page.getByTestId("progress")).toContainText("errors");
  await beforeReload?.();
  await page.reload();
  return choose;
}

test("a reload in mid-run says so, and keeps the file and how it is read", async ({ page, server }) => {
  await reloadInMidRun(page, server);
  await expect(page.getByText("The reload stopped the run. Your file and its reading options are back")).toBeVisible();
  await expect(page.getByTestId("command-line")).toContainText(/visits.csv .*--dates day-first.*--time-limit 1000/);
  await expect(page).toHaveTitle("visits.csv · Boolweave");
});

test("a file that the browser did not keep is asked for, and read as before", async ({ page, server }) => {
  const forget = () => page.evaluate(() => new Promise((done) => (indexedDB.deleteDatabase("boolweave-work").onsuccess = () => done())));
  const choose = await reloadInMidRun(page, server, forget);
  await expect(page.getByText("This browser did not keep visits.csv")).toBeVisible();
  await choose();
  await expect(page.getByTestId("command-line")).toContainText("--dates day-first");
});

test("the focus follows the work, unless it is in the settings", async ({ page, server }) => {
  await page.goto(server.url);
  await page.getByRole("button", { name: "Southern women" }).press("Enter");
  await expect(page.getByTestId("verdict")).toBeVisible();
  await expect(stage(page)).toBeFocused();
  await page.getByText("More settings").click();
  await type(page, "Time limit (s)", "1000");
  await type(page, "Rank", "2");
  await button(page, "Decompose").press("Enter");
  await expect(stage(page)).toBeFocused();
  await expect(page.getByTestId("best-so-far")).toBeVisible();
  await button(page, "Cancel").press("Enter");
  await expect(page.getByTestId("verdict")).toBeVisible();
  await expect(stage(page)).toBeFocused();

  await button(page, "Decompose").click();
  await expect(page.getByTestId("best-so-far")).toBeVisible();
  await field(page, "Seed").focus();
  await button(page, "Cancel").dispatchEvent("click");
  await expect(page.getByTestId("verdict")).toBeVisible();
  await expect(field(page, "Seed")).toBeFocused();
});

test("an invalid field that is folded away comes into view", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=adder`);
  await page.getByText("More settings").click();
  await type(page, "Effort", "much");
  for (const start of ["Decompose", "Run on the server…"]) {
    await page.getByText("More settings").click();
    await button(page, start).click();
    await expect(field(page, "Effort")).toBeFocused();
  }
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 375, height: 700 } });

  test("the result comes into view, and a wide diagram says that it scrolls", async ({ page, server }) => {
    const cue = page.getByText("Scroll it sideways");
    await page.goto(server.url);
    await sample(page, "Southern women");
    await expect(page.getByTestId("verdict")).toBeInViewport({ ratio: 1 });
    await expect(cue).toBeHidden();
    await field(page, "Sample").selectOption("million");
    await decompose(page);
    await expect(page.getByTestId("verdict")).toBeInViewport({ ratio: 1 });
    await expect(cue).toBeVisible();
  });
});

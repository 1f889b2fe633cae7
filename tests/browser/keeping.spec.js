// No step, reload or second tab loses a person's work.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { button, createLink, decompose, drop, expect, field, pastRuns, runOnServer, take, test, type, upload } from "./fixtures.js";

/** Twenty people share three desserts, twelve two soups, and six two salads. */
function dinners() {
  const groups = [[20, "Crème brûlée", "Flan", "Tart"], [12, "Borscht", "Pho"], [6, "Caesar", "Niçoise"]];
  const dishes = groups.flatMap(([, ...own]) => own);
  const rows = groups.flatMap(([size, ...own]) => Array(size).fill(dishes.map((dish) => Number(own.includes(dish)))));
  return [["who", ...dishes], ...rows.map((row, at) => [`guest ${at}`, ...row])].join("\n");
}

async function leaveOutFlan(page) {
  await button(page, "See or change").click();
  await field(page, "Flan: Leave out").click();
}

async function analyse(page, server) {
  await page.goto(`${server.url}/?network=matrix&rank=3`);
  await upload(page, "dinners.csv", dinners());
  await decompose(page);
}

const name = (page, pattern) => field(page, `Name of pattern ${pattern}`);
async function expectNames(page, names) {
  await expect(page.getByTestId("pattern")).toHaveCount(names.length);
  for (const [at, text] of names.entries()) await expect(name(page, at + 1)).toHaveValue(text);
}

test("names follow their patterns through new runs, and one with no home is kept and shown", async ({ page, server }) => {
  await analyse(page, server);
  await type(page, "Name of pattern 1", "Sweet");
  await type(page, "Name of pattern 3", "<b>Green");
  const slider = page.getByRole("slider", { name: "Fewer false ones, or more ones explained" });
  await slider.press("ArrowRight");
  await expect(page.getByTestId("result")).toContainText("weight 2");
  await expectNames(page, ["Sweet", "", "<b>Green"]);
  await expect(slider).toBeFocused();

  await type(page, "Rank", "2");
  await decompose(page);
  await page.reload();
  await expectNames(page, ["Sweet", ""]);
  await expect(page.getByTestId("loose-names")).toContainText(/<b>Green \(.*Caesar, Niçoise\)/);

  // Without a column, every index moves.
  await leaveOutFlan(page);
  await type(page, "Rank", "3");
  await decompose(page);
  await expectNames(page, ["Sweet", "", "<b>Green"]);
  await expect(page.getByTestId("loose-names")).toBeHidden();
  expect(String(await take(page))).toContain("<b>Green");
});

test("a name still in its box outlasts a reload, and no older view or other tab overwrites one", async ({ page, server, context }) => {
  await analyse(page, server);
  await name(page, 1).pressSequentially("Sweet tooth");
  await page.reload();
  await expectNames(page, ["Sweet tooth", "", ""]);
  await page.getByRole("link", { name: "Boolweave" }).click();
  await expect(page.getByTestId("showcase")).toBeVisible();
  await expect(pastRuns(page).locator("time")).toHaveText(/20\d\d, \d+:\d\d/);
  await button(page, "Open").click();
  await name(page, 2).fill("Soup");
  await page.goBack();
  await page.goBack();
  await name(page, 3).fill("Salad");

  const other = await context.newPage();
  await other.goto(server.url);
  await button(other, "Open").click();
  await expectNames(other, ["Sweet tooth", "Soup", "Salad"]);
  await name(other, 1).fill("Sugar");
  await expectNames(page, ["Sugar", "Soup", "Salad"]);
});

test("a past run's and a link's buttons stay their own when another arrives", async ({ page, server, context }) => {
  const share = async (tab) => {
    await button(tab, "Share").click();
    const link = await createLink(tab);
    await tab.keyboard.press("Escape");
    return link;
  };
  await analyse(page, server);
  const link = await share(page);
  await page.getByRole("link", { name: "Boolweave" }).click();
  const open = await button(page, "Open").elementHandle();
  const address = await page.getByTestId("own-links").getByTestId("share-link").elementHandle();
  const other = await context.newPage();
  await other.goto(`${server.url}/?sample=adder`);
  await decompose(other);
  await share(other);
  await expect(page.getByTestId("own-links").getByRole("listitem")).toHaveCount(2);
  expect(await address.getAttribute("href")).toBe(link);
  await open.click();
  await expect(page.getByTestId("result")).toContainText("dinners.csv");
});

test("names on a dropped or a shared result outlast a reload", async ({ page, server }) => {
  await analyse(page, server);
  const result = await take(page);
  const { url } = await (await page.request.post(`${server.url}/api/v1/shares`, { data: result })).json();
  for (const open of [() => upload(page, "result.json", result), () => page.goto(url)]) {
    await open();
    await expect(page.getByTestId("result")).toContainText("as reported");
    await expectNames(page, ["", "", ""]);
    await name(page, 2).fill("Soup");
    await page.reload();
    await expectNames(page, ["", "Soup", ""]);
  }
});

test("a search goes on through Back, a past run and a new role, and its best is kept", async ({ page, server }) => {
  await analyse(page, server);
  await page.getByText("More settings").click();
  await type(page, "Rank", "2");
  await type(page, "Time limit (s)", "1000");
  await button(page, "Decompose").click();
  for (const leave of [() => page.goBack(), () => button(page, "Open").click(), () => leaveOutFlan(page)]) {
    await expect(page.getByTestId("best-so-far")).toBeVisible();
    await leave();
    await expect(page.getByTestId("progress")).toBeHidden();
    await button(page, "Show it").click();
  }
  await page.goBack();
  await type(page, "Time limit (s)", "");
  await decompose(page);
  await expect(pastRuns(page)).toHaveCount(3);
  await button(page, "Open").nth(1).click();
  await expect(page.getByTestId("result")).toContainText("Cancelled. This is the best network so far");
});

test("the first release's defaults outlast a reload, and are in the address", async ({ page, server, browser }) => {
  await page.goto(server.url);
  await field(page, "Network").selectOption("tt");
  await type(page, "Rank", "3");
  await type(page, "Weight", "1");
  await field(page, "Mode order").selectOption("given");
  await page.reload();
  const other = await browser.newPage();
  await other.goto(page.url());
  for (const tab of [page, other]) {
    for (const [label, value] of [["Network", "tt"], ["Rank", "3"], ["Weight", "1"], ["Mode order", "given"]]) await expect(field(tab, label)).toHaveValue(value);
  }
});

test("a large file outlasts a run and a reload, though it is saved again on disk", async ({ page, server, folder }) => {
  const file = join(folder, "large.csv");
  const [header, ...rows] = dinners().split("\n");
  writeFileSync(file, [`${header},remark`, ...rows.map((row, at) => `${row},${at} ${"long words ".repeat(55_000)}`)].join("\n"));
  await page.goto(`${server.url}/?network=matrix`);
  await page.locator("input[type=file]").setInputFiles(file);
  await expect(page.getByTestId("tensor")).toContainText("38 × 7");
  writeFileSync(file, "changed");
  expect(await decompose(page)).toBe(0);
  await expect(page.getByText("would not store")).toBeHidden();
  await page.reload();
  await type(page, "Rank", "2");
  expect(await decompose(page)).toBe(12);
});

test("a browser that stores nothing says so, and still works", async ({ page, server }) => {
  await page.addInitScript(() => {
    Storage.prototype.setItem = IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await analyse(page, server);
  await name(page, 1).fill("Sweet");
  await decompose(page);
  await expectNames(page, ["Sweet", "", ""]);
  await expect(page.getByText("would not store")).toBeVisible();
});

test("a new role is a new step, Undo outlasts a reload, and the next file starts afresh", async ({ page, server }) => {
  await analyse(page, server);
  await leaveOutFlan(page);
  await expect(page.getByTestId("tensor")).toContainText("38 × 6");
  await page.reload();
  await button(page, "Undo").click();
  await expect(page.getByTestId("tensor")).toContainText("38 × 7");
  await page.goBack();
  await expect(page.getByTestId("verdict")).toContainText("3 patterns");
  await drop(page, "next.csv", "1,1,0\n0,1,1", page.getByRole("contentinfo"));
  await expect(page.getByTestId("tensor")).toContainText("2 × 3");
  await expect(field(page, "Rank")).toHaveValue("auto");
  await page.getByRole("link", { name: "Learn" }).click();
  await drop(page, "last.csv", "1,1\n0,1", page.getByRole("banner"));
  await expect(page).toHaveTitle("last.csv · Boolweave");
});

test("old runs make room, but not those that were named", async ({ page, server }) => {
  await analyse(page, server);
  await name(page, 1).fill("Sweet");
  await decompose(page);
  await expectNames(page, ["Sweet", "", ""]);
  await page.evaluate(() => {
    const newest = Object.keys(localStorage).filter((key) => key.startsWith("boolweave.work.")).sort().at(-1);
    for (let copy = 1; copy <= 50; copy++) localStorage.setItem(newest.replace(/\d+/, (id) => Number(id) + copy), localStorage.getItem(newest));
  });
  await page.reload();
  await expect(pastRuns(page)).toHaveCount(52);
  await field(page, "Sample").selectOption("adder");
  await expect(pastRuns(page)).toHaveCount(51);
  await button(page, "Open").last().click();
  await expectNames(page, ["Sweet", "", ""]);
});

test("a sample and a shared result keep their labels and title on the server", async ({ page, server }) => {
  const expectLabelled = async () => {
    await runOnServer(page);
    await expect(page).toHaveURL(/job=/);
    await expect(page.getByTestId("patterns")).toContainText("Evelyn");
    await expect(page.getByTestId("result").getByRole("heading", { name: "Southern women" })).toBeVisible();
  };
  await page.goto(`${server.url}/?sample=southern-women&rank=2`);
  await expectLabelled();
  await button(page, "Share").click();
  await page.getByLabel("Also upload the original cells").check();
  await page.goto(await createLink(page));
  await button(page, "Continue in the workbench").click();
  await expectLabelled();
});

test("Share keeps its note, tells its true size, makes further links, and lists them", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=million&effort=0.01`);
  await decompose(page);
  const dialog = page.getByRole("dialog");
  await button(page, "Share").click();
  await field(page, "Note for the reader").fill("Look here");
  await page.reload();
  await button(page, "Share").click();
  await expect(field(page, "Note for the reader")).toHaveValue("Look here");
  await page.getByLabel("Also upload the original cells").check();
  await expect(dialog).toContainText(/about \d{3} kB/);
  const said = Number((await dialog.textContent()).match(/about (\d+) kB/)[1]);
  const first = await createLink(page);
  await expect(button(dialog, "Copy link")).toBeFocused();
  const stored = await (await page.request.get(first.replace("/r/", "/api/v1/shares/"))).body();
  expect(Math.abs(stored.length / 1000 - said)).toBeLessThan(1);

  await page.keyboard.press("Escape");
  await name(page, 1).fill("Largest");
  await button(page, "Share").click();
  await expect(dialog).toContainText("It lacks your later changes");
  const second = await createLink(page);
  await page.reload();
  await button(page, "Remove").click();
  const links = page.getByTestId("own-links").getByRole("listitem");
  await expect(links).toHaveCount(2);
  for (const label of ["Delete", "Delete for good"]) await button(links.filter({ hasText: first }), label).click();
  await expect(links).toHaveText([new RegExp(second)]);
  expect((await page.request.get(first)).status()).toBe(404);
});

test("a search passes over accents", async ({ page, server }) => {
  await analyse(page, server);
  for (const [text, title] of [["creme", "Crème"], ["NICOISE", "Niçoise"]]) {
    await field(page, "Search the patterns").fill(text);
    await expect(page.getByTestId("pattern")).toHaveText([new RegExp(title)]);
  }
});

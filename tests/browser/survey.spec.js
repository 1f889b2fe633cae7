// From a survey to a slide, as a newcomer goes.
import { button, createLink, decompose, download, drop, expect, expectAccessible, field, take, test, type } from "./fixtures.js";

const STEM = "Which of these side dishes are typically served at your dinner?";
const DISHES = ["Grits", "Okra", "Yams", "Kale", "Tofu", "Beets", "Rolls", "Corn", "Peas"];

/** Guests from the South have the first three dishes. One guest is from the Moon. */
function survey() {
  let state = 1;
  const chance = (share) => (state = (state * 48271) % 2147483647) / 2147483647 < share;
  const rows = [["RespondentID", ...DISHES.map((dish) => `${STEM} - ${dish}`), "Region", "Age"]];
  for (let guest = 0; guest < 450; guest++) {
    const region = guest === 7 ? "Moon" : ["South", "West", "East"][guest % 3];
    const kind = chance(region === "South" ? 0.7 : 0.12) ? 0 : 1 + (guest % 2);
    const answers = DISHES.map((_, dish) => (chance(Math.floor(dish / 3) === kind ? 0.9 : 0.06) ? "Yes" : "No"));
    rows.push([9000 + guest, ...answers, region, 18 + ((guest * 7) % 61)]);
  }
  return rows.join("\n");
}

const southern = (page) => page.getByTestId("pattern").filter({ hasText: "Grits" });
const WHO = /[67]\d% have Region “South”, against \d\d% of the others/;

test.use({ isNewcomer: true, bypassCSP: true });

test("a survey gives a figure, a sentence on who differs, its table and a slide", async ({ page, browser, server }) => {
  await page.goto(`${server.url}/?aim=groups`);
  await drop(page, "dinner.csv", survey());
  await expect(field(page, "Region: Describes")).toBeChecked();
  await expect(field(page, "Rank")).toBeHidden();
  await decompose(page);
  await expect(page.getByTestId("summary").getByText(STEM)).toHaveCount(1);
  await expect(southern(page).getByRole("heading")).toHaveText(/^(Grits|Okra|Yams)(, (Grits|Okra|Yams)){2}$/);
  await expect(southern(page)).toContainText(/\d+ respon\w+ × 3 questions/);
  await expect(southern(page)).toContainText(WHO);
  await expect(page.getByText("Scroll sideways")).toBeHidden();
  for (const id of ["table-editor", "network-diagram", "mosaic"]) await expect(page.getByTestId(id)).toBeHidden();
  await expect(page.getByTestId("profiles")).toContainText("▲");
  await field(page, "The patterns by").selectOption("Age");
  await expect(page.getByTestId("who")).toContainText("No difference here is beyond chance");
  await field(page, "Find a row").fill("9007");
  await expect(page.getByTestId("row")).toContainText("9007 (row 8)Region: Moon");
  await expectAccessible(page);

  await southern(page).getByRole("textbox").fill("<Southern>");
  await button(page, "Rename columns…").click();
  await field(page, `${STEM} - Okra`).fill("Gumbo");
  await button(page, "Close").click();
  await type(page, "Title of the slide and the link", "Dinner & region");
  await page.reload();
  await expect(page.getByTestId("summary")).toContainText(/<Southern>.*Gumbo/);
  expect(String(await take(page, "Slide (SVG)"))).toMatch(/Dinner &amp; region.*&lt;Southern&gt;.*Gumbo/);
  expect(String(await download(page, "Summary as PNG"))).toContain("PNG");
  expect(String(await take(page, "Profiles (CSV)"))).toContain("<Southern>,Region,South,0.");
  const lines = String(await take(page, "Your table (CSV)")).trim().split("\n");
  expect(lines.map((line) => line.split(",").slice(0, -3).join(","))).toEqual(survey().split("\n"));
  await button(page, "Sorted matrix").click();
  await expect(page.getByTestId("mosaic")).toContainText("Identical lines are drawn once");

  await button(page, "Share").click();
  const link = await createLink(page);
  expect(await (await page.request.get(link.replace("/r/", "/api/v1/shares/"))).text()).not.toContain("Moon");
  const other = await browser.newPage({ viewport: { width: 390, height: 800 } });
  await other.goto(link);
  await expect(southern(other)).toContainText(WHO);
  await expect(other.getByTestId("summary")).toContainText("Gumbo");
  await expect(other.getByText("Scroll sideways")).toBeVisible();
  expect(await other.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await button(page, "Close").click();
  await button(page, "See or change").click();
  await field(page, "Age: Leave out").click();
  await decompose(page);
  await expect(southern(page)).toContainText("Gumbo");
  await page.goBack();
  await expect(field(page, "The patterns by")).toContainText("Age");
});

test("a tree's diagram needs no click, and a fold stays as it was left", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=adder`);
  await expect(page.getByText("Tensor train, rank 2", { exact: true })).toBeVisible();
  await decompose(page);
  for (const id of ["error-count", "network-diagram", "error-chart"]) await expect(page.getByTestId(id)).toBeVisible();
  await page.locator("summary", { hasText: /^Settings/ }).click();
  await page.reload();
  await type(page, "Rank", "many");
  await page.locator("summary", { hasText: /^Settings/ }).click();
  await expect(field(page, "Rank")).toBeHidden();
  await button(page, "Decompose").click();
  await expect(field(page, "Rank")).toBeVisible();
});

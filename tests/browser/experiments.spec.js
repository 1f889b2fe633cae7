import { button, download, expect, field, test, type, upload } from "./fixtures.js";

test("a sweep fills in, and its link gives the same errors elsewhere", async ({ page, server, browser }) => {
  await page.goto(`${server.url}/experiments`);
  await field(page, "Solver").selectOption("exact");
  await type(page, "Repeats", "1");
  await button(page, "Run").click();
  const other = await browser.newPage();
  await expect(page).toHaveURL(/run=1/);
  await other.goto(page.url());
  const errors = async (tab) => {
    await expect(tab.getByTestId("trials")).toHaveText("90 of 90 trials");
    return String(await download(tab, "Download all trials")).split("\n").map((row) => row.split(",").slice(0, 10).join()).sort();
  };
  expect(await errors(page)).toEqual(await errors(other));
  await expect(page.getByTestId("sweep-chart")).toHaveCount(4);
});

test("a sweep on the simulated QPU says so, and can be cancelled", async ({ page, server }) => {
  await page.goto(`${server.url}/experiments?study=rank&run=1`);
  await expect(page.getByText("QPU seconds (simulated)").first()).toBeVisible();
  await button(page, "Cancel").click();
  await expect(page.getByText("The charts keep the trials that were done")).toBeVisible();
  await expect(button(page, "Run")).toBeEnabled();
});

test("a sweep on one's own data runs as a job, whose link shows it", async ({ page, server, browser }) => {
  await page.goto(`${server.url}/experiments?study=strategies&solver=auto&repeats=2&rank=1`);
  await field(page, "Use my own data").check();
  await upload(page, "mine.csv", "1,1,0\n1,1,1\n0,0,1\n");
  await button(page, "Run on the server…").click();
  await button(page, "Upload and run").click();
  await expect(page).toHaveURL(/job=/);
  const other = await browser.newPage();
  await other.goto(page.url());
  await expect(other.getByTestId("trials")).toHaveText("20 of 20 trials");
  await expect(other.getByRole("heading", { name: "Error rate on the data" })).toBeVisible();
});

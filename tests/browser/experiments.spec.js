import { button, download, expect, field, runOnServer, test, type, upload } from "./fixtures.js";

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
  await runOnServer(page);
  await expect(page).toHaveURL(/job=/);
  const other = await browser.newPage();
  await other.goto(page.url());
  await expect(other.getByTestId("trials")).toHaveText("20 of 20 trials");
  await expect(other.getByRole("heading", { name: "Error rate on the data" })).toBeVisible();
  await expect(other.getByRole("main")).toContainText("the whole network, on your own data");
  await expect(other.getByTestId("findings").first()).toContainText("Too few trials to tell");
});

test("a sweep that is cancelled on the server says so, and gives no verdict", async ({ page, server }) => {
  await page.goto(`${server.url}/experiments?repeats=50`);
  // An invalid field that the study has no use for must not stop it.
  await type(page, "Rank", "many");
  await field(page, "Study").selectOption("rank");
  await runOnServer(page);
  await expect(page.getByTestId("trials")).toHaveText(/^[1-9]/);
  await button(page, "Cancel").click();
  await expect(page.getByText("The charts keep the trials that were done")).toBeVisible();
  await expect(page.getByTestId("findings").first()).toContainText("No verdict: unfinished");
  await expect(page.locator(".support.for, .support.against")).toHaveCount(0);
});

test("charts stand beside the paper, and their link is theirs whatever the form says", async ({ page, server, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto(`${server.url}/experiments?solver=exact&repeats=2&weight=2&run=1`);
  await expect(page.getByTestId("trials")).toHaveText("180 of 180 trials");
  await expect(page.getByTestId("findings").nth(1)).toContainText(/Noise raises the error. Borne out.* of 90 pairs/);
  await expect(page.getByTestId("findings").nth(2)).toContainText("This run used no QPU");
  const charts = page.getByTestId("sweep-chart");
  await charts.first().locator("[data-tip*='D-Wave 2000Q. size: 12']").hover();
  await expect(page.getByRole("tooltip")).toContainText("Error rate (%): 5.18");
  expect(String(await download(page, "Error rate with noise as SVG"))).toContain(">Error rate with noise</text>");
  expect(String(await download(page, "Error rate with noise as CSV"))).toContain("D-Wave 2000Q");
  await page.getByRole("button", { name: "Pelofske et al." }).first().click();
  await expect(charts.locator("[data-tip*=D-Wave]")).toHaveCount(0);
  expect(String(await download(page, "Error rate with noise as SVG"))).not.toContain("D-Wave");
  await page.getByRole("button", { name: "Pelofske et al.", pressed: false }).last().click();
  await expect(charts.locator("[data-tip*=D-Wave]")).toHaveCount(18);

  const copied = async (name) => {
    await button(page, name).click();
    await expect(button(page, "Copied")).toBeVisible();
    const address = await page.evaluate(() => navigator.clipboard.readText());
    await expect(button(page, name)).toBeVisible();
    return new URL(address).search;
  };
  await type(page, "Weight", "5");
  await expect(page.getByText("The form has changed")).toBeVisible();
  await field(page, "Study").selectOption("order");
  expect(await copied("Copy link")).toBe("?repeats=2&solver=exact&weight=2&run=1");
  expect(await copied("Copy the form’s settings")).toBe("?repeats=2&solver=exact&study=order&weight=5");
});

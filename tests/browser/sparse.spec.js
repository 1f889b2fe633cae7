import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { button, createLink, decompose, expect, field, runOnServer, take, test, type, upload } from "./fixtures.js";
import { boolweave } from "./processes.js";

/** Visits among 27 billion cells: three teams, each in its own rooms on a quarter of its days, and noise. */
function visits(teams = 3) {
  let state = 1;
  const below = (bound) => (state = (state * 48271) % 2147483647) % bound;
  const rows = ["user,item,day"];
  for (let cell = 0; cell < teams * 1000; cell++) {
    const [team, digits] = [Math.floor(cell / 1000), String(cell % 1000).padStart(3, "0")];
    if (below(4) === 0) rows.push(`team${team}-${digits[0]},room${team}-${digits[1]},day${team}-${digits[2]}`);
  }
  for (let row = 0; row < 9000; row++) rows.push(`p${below(3000)},r${below(3000)},d${below(3000)}`);
  return rows.join("\n");
}

test("a fresh visit is automatic, and sparse data goes from the file to a link and back", async ({ page, folder, server }) => {
  writeFileSync(join(folder, "visits.csv"), visits());
  await page.goto(server.url);
  await expect(page).toHaveURL(/\?aim=auto$/);
  await page.locator("input[type=file]").setInputFiles(join(folder, "visits.csv"));
  const errors = await decompose(page);
  await expect(page.getByTestId("verdict")).toContainText(/^3 patterns beat chance in your [\d,]+ events/);
  await expect(page.getByTestId("network-diagram").locator("[data-node]")).toHaveCount(3);
  await expect(page.getByTestId("pattern")).toHaveCount(3);
  await expect(page.getByTestId("pattern").filter({ hasText: "team1-" })).toContainText("room1-");
  await expect(page.getByTestId("cells")).toContainText("the fullest of sparse data");
  await expect(page.getByTestId("cells").getByRole("slider")).toHaveAttribute("aria-valuetext", /^day\d-\d$/);
  boolweave(folder, "decompose visits.csv --out result.json");
  expect(JSON.parse(await take(page)).network).toEqual(JSON.parse(readFileSync(join(folder, "result.json"))).network);

  await button(page, "Share").click();
  await page.getByLabel("Also upload the original cells").check();
  await page.goto(await createLink(page));
  await expect(page.getByTestId("result")).toContainText("recounted in this browser");
  await button(page, "Continue in the workbench").click();
  await runOnServer(page);
  await expect(page.getByTestId("error-count")).toHaveText(errors.toLocaleString("en"));

  await field(page, "Network").selectOption("tt");
  await button(page, "Decompose").click();
  await expect(page.getByRole("alert").filter({ hasText: "2 billion cells" })).toContainText("the network cp");
});

test("noise is called noise", async ({ page, server }) => {
  await page.goto(server.url);
  await upload(page, "noise.csv", visits(0));
  await decompose(page);
  await expect(page.getByTestId("verdict")).toContainText("Nothing beats chance");
  await button(page, "Rebuild every cell instead").click();
  await expect(page.getByTestId("verdict")).toContainText("explains nothing");
  await expect(page.getByTestId("compared")).toContainText("No network");
  await expect(page.getByTestId("result")).toContainText("look like noise");
  await expect(page.getByTestId("result")).not.toContainText("Compression");
});

test("the best network is on show while the search goes on", async ({ page, server }) => {
  await page.goto(`${server.url}/?network=cp&rank=3&weight=10&time_limit=1000`);
  await upload(page, "visits.csv", visits());
  await button(page, "Decompose").click();
  await expect(page.getByTestId("best-so-far")).toContainText(/rank 3, weight 10The network explains \d/);
  await button(page, "Cancel").click();
  await expect(page.getByTestId("result")).toContainText("Cancelled");
});

test("the weight and the ban on false ones reach the search", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=southern-women&rank=2`);
  await type(page, "Weight", "1000");
  await decompose(page);
  await expect(page.getByTestId("figures")).toContainText("(0 missed ones");
  await field(page, "No false ones").check();
  await decompose(page);
  await expect(page.getByTestId("figures")).toContainText(", 0 false ones)");
});

test("a result of the first release gets its figures by a recount", async ({ page, server }) => {
  await page.goto(server.url);
  await page.locator("input[type=file]").setInputFiles(fileURLToPath(new URL("../fixtures/result-format-1.json", import.meta.url)));
  await expect(page.getByTestId("verdict")).toContainText(/explain \d+%/);
});

test("the rank exact is offered, and says what it proved", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=southern-women&network=tt&rank=2`);
  await button(page, "exact").click();
  await expect(page).toHaveURL(/rank=exact/);
  expect(await decompose(page)).toBe(0);
  // An exhaustive search over the 64 maximal blocks finds no cover with 11.
  await expect(page.getByTestId("result")).toContainText(/rank 12 \(proven the lowest\)/);
});

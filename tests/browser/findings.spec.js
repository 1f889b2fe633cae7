// A result as an analyst reads it, uses it and sends it on.
import { fileURLToPath } from "node:url";
import { readFileSync } from "node:fs";
import { button, createLink, decompose, download, drop, expect, field, take, test, type, upload } from "./fixtures.js";

/** Thirty people use three warehouses at weekends and two canteens on weekdays; forty others use the labs. */
function badges() {
  let state = 1;
  const chance = (share) => (state = (state * 48271) % 2147483647) / 2147483647 < share;
  const rows = ["employee,room,day"];
  for (let day = 1; day <= 28; day++) {
    for (let who = 0; who < 70; who++) {
      const [kind, rooms] = who >= 30 ? ["lab", 2] : day % 7 === 1 || day % 7 === 2 ? ["warehouse", 3] : ["canteen", 2];
      for (let room = 0; room < rooms; room++) {
        if (chance(0.85)) rows.push(`employee-${who},${kind} ${"ABC"[room]},2025-03-${String(day).padStart(2, "0")}`);
      }
    }
  }
  return rows.join("\n");
}

async function analyse(page, server, query = "") {
  await page.goto(server.url + query);
  await upload(page, "badges.csv", badges());
  await decompose(page);
  await expect(page.getByTestId("verdict")).toBeVisible();
}

const weekend = (page) => page.getByTestId("pattern").filter({ hasText: "warehouse" });

test("a log becomes a verdict, true blocks and a figure that is linked to them", async ({ page, server }) => {
  await analyse(page, server);
  await expect(page.getByTestId("verdict")).toContainText(/^3 patterns explain all of your [\d,]+ events, and 8\d% of what they claim is true\./);
  await expect(weekend(page)).toContainText(/30 employees × 3 rooms × weekends, 8\d% filled/);
  await expect(weekend(page).getByRole("img", { name: /Timeline from 2025-03-01/ })).toBeVisible();

  const figure = page.getByTestId("mosaic");
  await expect(figure).toContainText("summed over");
  await weekend(page).hover();
  await expect(figure.locator("[data-pattern='0'][data-dim]").first()).toBeAttached();
  await figure.locator("g[data-pattern='2']").first().click();
  await expect(weekend(page).getByRole("button", { name: "Single out" })).toHaveAttribute("aria-pressed", "true");
  await expect(button(page, "Zoom in")).toHaveCSS("opacity", "1");
  await expect(button(page, "Zoom out")).toHaveCSS("opacity", "0.5");
  await button(page, "Zoom in").click();
  await expect(figure).toContainText(/\d+ of 70 employees/);
  await button(page, "Show the whole figure").click();
  await expect(figure).not.toContainText("of 70 employees");
  const cells = await figure.locator("[data-cells]").boundingBox();
  await page.mouse.move(cells.x + 2, cells.y + 2);
  await page.mouse.down();
  await page.mouse.move(cells.x + cells.width / 5, cells.y + cells.height / 5);
  await page.mouse.up();
  await expect(figure).toContainText("14 of 70 employees");
  await field(page, "Across").selectOption("day");
  await expect(figure).toContainText("the days across");
  expect(String(await download(page, "Patterns as SVG"))).toContain("2025-03-01");
  expect(String(await download(page, "Patterns as PNG"))).toContain("PNG");

  await expect(weekend(page)).toContainText(/and \d+ more/);
  await weekend(page).getByRole("button", { name: "Open in full" }).click();
  await expect(weekend(page)).toContainText(/(employee-\d+ · ){29}/);
  await type(page, "Name of pattern 3", "<i>Weekend shift");
  for (const [text, count] of [["employee-12", 2], ["weekend sh", 1], ["nobody", 0], ["weekdays", 1], ["", 3]]) {
    await field(page, "Search the patterns").fill(text);
    await expect(page.getByTestId("pattern")).toHaveCount(count);
  }
  await button(page, "Download").click();
  expect(String(await download(page, "Patterns (CSV)"))).toContain("3: <i>Weekend shift,room,warehouse A");
  expect(String(await download(page, "Report (HTML)"))).toContain("&lt;i&gt;Weekend shift: 30 employees");
  await page.reload();
  await expect(field(page, "Name of pattern 3")).toHaveValue("<i>Weekend shift");
  expect(JSON.parse(await take(page)).patterns[2].name).toBe("<i>Weekend shift");
});

test("a poor fit offers its remedy, and the slider and the rank chart run again", async ({ page, server }) => {
  await analyse(page, server, "/?network=cp&rank=1&no_false_ones=true");
  await expect(page.getByTestId("verdict")).toContainText("This is a poor fit");
  await button(page, "Choose the settings automatically").click();
  await expect(page.getByTestId("verdict")).toContainText("3 patterns explain all");
  await page.getByTestId("rank-chart").locator("[data-x='1']").click();
  await expect(page.getByTestId("verdict")).toContainText(/1 pattern explains \d+%/);
  await page.getByRole("slider", { name: "Fewer false ones, or more ones explained" }).press("Home");
  await expect(page.getByTestId("verdict")).toContainText("all of what it claims is true");
});

test("a report says that its run was out of budget", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=chip&qpu.budget=0.1`);
  await decompose(page);
  await button(page, "Download").click();
  expect(String(await download(page, "Report (HTML)"))).toContain("The QPU budget ran out");
});

test("hidden cells, predictions and new rows", async ({ page, server }) => {
  await page.goto(server.url);
  await upload(page, "badges.csv", `${badges()}\nemployee-50,warehouse A,2025-03-05`);
  await field(page, "Question").selectOption("rebuild");
  await field(page, "Test on a hidden tenth").check();
  await expect(page).toHaveURL(/holdout=0.1/);
  await decompose(page);
  await expect(page.getByTestId("holdout")).toContainText(/\(recall\), and 8\d% of what they claim there is true \(precision\)/);
  await expect(page.getByTestId("command-line")).toContainText("--holdout 0.1");

  await button(page, "List them").click();
  await expect(page.getByRole("region", { name: "The most surprising ones" }).locator("tbody tr").first()).toContainText("employee-50warehouse A2025-03-05");
  await expect(page.getByRole("region", { name: "The likeliest missing ones" }).locator("tbody tr").first()).toContainText(/0[89]\d%$/);
  expect(String(await download(page, "Download the likeliest (CSV)"))).toContain("employee,room,day,data,score");

  const days = [1, 2, 8, 9, 15, 16, 22, 23].map((day) => `2025-03-${String(day).padStart(2, "0")}`);
  const log = ["day,employee,room", ...days.flatMap((day) => [..."ABC"].map((room) => `${day},<b>temp,warehouse ${room}`)), "2025-03-04,visitor,lobby"];
  await drop(page, "more.csv", log.join("\n"), page.getByTestId("newcomers"));
  await expect(page.getByTestId("newcomers")).toContainText(/“lobby”.*<b>temp3 \(24 of 24\)visitornone/);
  expect(String(await download(page, "Download the members (CSV)"))).toContain("3,employee,<b>temp,24,24");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Choose new rows…").click()]);
  expect(await chooser.element().evaluate((input) => input.isConnected)).toBe(true);
  await chooser.setFiles({ name: "other.csv", mimeType: "text/csv", buffer: Buffer.from("1,0\n0,1") });
  await expect(page.getByTestId("newcomers").getByRole("alert")).toContainText("but the result has 3: employee, room, day");
});

test("a link opens on the verdict, the note and the picture, and its owner can delete it at the top", async ({ page, browser, server }) => {
  await analyse(page, server);
  await type(page, "Name of pattern 3", "Weekend shift");
  await button(page, "Share").click();
  await field(page, "Note for the reader").fill("Look at <b>three</b>");
  const link = await createLink(page);

  const other = await browser.newPage({ viewport: { width: 1360, height: 800 } });
  await other.goto(link);
  await expect(other.getByTestId("verdict")).toContainText("3 patterns explain all of the");
  await expect(other.getByTestId("note")).toContainText("Look at <b>three</b>");
  await expect(other.getByTestId("mosaic").locator("[data-cells]")).toBeInViewport();
  await expect(field(other, "Name of pattern 3")).toHaveValue("Weekend shift");
  await expect(weekend(other)).toContainText(/weekends, 8\d% filled/);
  await expect(other.getByRole("button").first()).toHaveText("Save as a report");
  expect(String(await download(other, "Save as a report"))).toContain("Look at &lt;b&gt;three");
  await expect(button(other, "Delete this link")).not.toBeInViewport();
  await page.goto(link);
  await expect(button(page, "Delete this link")).toBeInViewport();
});

test("a share of the first release gets a verdict, patterns and a picture", async ({ page, server }) => {
  const data = JSON.parse(readFileSync(fileURLToPath(new URL("../fixtures/result-format-1.json", import.meta.url))));
  for (const [input, verdict] of [[data.input, /patterns explain \d+% of the/], [null, /patterns differ from the data in/]]) {
    await page.goto((await (await page.request.post(`${server.url}/api/v1/shares`, { data: { ...data, input } })).json()).url);
    await expect(page.getByTestId("verdict")).toContainText(verdict);
    await expect(page.getByTestId("pattern").first()).toBeVisible();
    await expect(page.getByTestId("mosaic").locator("[data-cells]")).toBeInViewport();
  }
});

test("whatever a result asks the page to draw is bounded", async ({ page, server }) => {
  const result = JSON.parse(readFileSync(fileURLToPath(new URL("../fixtures/result-format-1.json", import.meta.url))));
  const [long, many] = ["x".repeat(1e6), (entry) => Array.from({ length: 50_000 }, (_, at) => entry(at))];
  const call = (at) => ({ problems: 1, qubits: 1, reads: 1, chains: 1, broken_chains: 0, access_seconds: at % 7 });
  result.qpu = { calls: 1, access_seconds: 1, simulated: true, solver: long, log: many(call) };
  result.trace = many((at) => ({ seconds: at, work: at, qpu_seconds: at, errors: at % 9 }));
  result.input.modes.forEach((mode) => Object.assign(mode, { name: long, labels: mode.labels?.with(0, long) }));
  await page.goto((await (await page.request.post(`${server.url}/api/v1/shares`, { data: result })).json()).url);
  await expect(page.getByTestId("pattern").first()).toBeVisible();
  await expect(page.getByTestId("qpu")).toBeVisible();
  expect((await page.content()).length).toBeLessThan(1e6);

  const problems = Array(2000).fill([Array.from({ length: 64 }, (_, qubit) => qubit)]);
  result.qpu.picture = { lattice: { chip: "zephyr", size: 32 }, dead_qubits: [], problems, breaks: [], reads: 1 };
  await page.goto(server.url);
  await page.locator("input[type=file]").first().setInputFiles({ name: "result.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(result)) });
  await expect(page.getByText("uses a qubit twice")).toBeVisible();
});

test("records with a result's keys are still records", async ({ page, server }) => {
  await page.goto(server.url);
  await upload(page, "log.json", [0, 1, 2].map((row) => JSON.stringify({ format: `f${row}`, errors: row === 1, network: row !== 2 })).join("\n"));
  await expect(page.getByTestId("preview")).toContainText("3 × 2");
});

// From a dropped table to a result, by way of the table editor.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { button, decompose, drop, expect, expectAccessible, field, take, test, type, upload } from "./fixtures.js";
import { BINARY } from "./processes.js";

const QUESTIONS = ["Do you cycle?", "Do you take the bus?", "Do you own a car?", "Do you work from home?", "Do you have a garden?"];

function survey() {
  const row = (n) => {
    const answers = [n % 2, n % 2, 1 - (n % 2), n % 3 === 0, 1 - (n % 2)].map((yes) => (yes ? "Yes" : "No"));
    return [`3/${1 + (n % 9)}/2025 10:${10 + n}:00`, 20 + ((n * 7) % 45), ["North", "South", "East"][n % 3], ...answers];
  };
  return [["Timestamp", "Age", "Region", ...QUESTIONS], ...Array.from({ length: 40 }, (_, n) => row(n))].join("\n");
}

/** Half of the people use two rooms in the first week, and the others a third in the second. */
function eventLog() {
  const row = (n) => {
    const [person, day, minute] = [n % 12, Math.floor(n / 12) % 7, 10 + (n % 49)];
    const room = person < 6 ? ["lab", "canteen"][Math.floor(n / 84) % 2] : "store";
    return [5000 + n, `person ${person}`, room, `2025-03-${10 + day + (person < 6 ? 0 : 7)} ${10 + (n % 11)}:${minute}:00`];
  };
  return [["event_id", "who", "room", "time"], ...Array.from({ length: 336 }, (_, n) => row(n))].join("\n");
}

const expectShape = (page, shape) => expect(page.getByTestId("tensor")).toContainText(`Shape${shape}Cells`);

/** Runs the command line that the page shows, and expects the page's result. */
async function expectRepeated(page, folder, name, text, keys = ["network", "input", "reading", "request"]) {
  writeFileSync(join(folder, name), text);
  const line = await page.getByTestId("command-line").textContent();
  execFileSync("/bin/sh", ["-c", line], { cwd: folder, env: { PATH: dirname(BINARY) }, stdio: "pipe" });
  const [here, there] = [await take(page), readFileSync(join(folder, "result.json"))].map((json) => JSON.parse(json));
  for (const key of keys) expect(there[key]).toEqual(here[key]);
}

test("a survey export needs no click, and roles change with one", async ({ page, server, folder }) => {
  await page.goto(server.url);
  await drop(page, "it's a survey.csv", survey());
  await expectShape(page, "40 × 5");
  await expect(field(page, "Age: Describes")).toBeChecked();
  await expect(page.getByTestId("tensor").locator("canvas")).toBeVisible();

  await field(page, "Region: Category").click();
  await expectShape(page, "40 × 8");
  await expect(field(page, "Region: Category")).toBeFocused();
  await field(page, `${QUESTIONS[1]}: Leave out`).click();
  await field(page, `${QUESTIONS[3]}: Leave out`).click({ modifiers: ["Shift"] });
  await expectShape(page, "40 × 5");
  for (const question of QUESTIONS.slice(1, 4)) await page.getByRole("checkbox", { name: question }).check();
  await field(page, `${QUESTIONS[2]}: Yes or no`).click();
  await expectShape(page, "40 × 8");
  await button(page, "Undo").click();
  await expectShape(page, "40 × 5");

  await field(page, "Network").selectOption("matrix");
  await type(page, "Rank", "5");
  await type(page, "Seed", "3");
  expect(await decompose(page)).toBe(0);
  await expectRepeated(page, folder, "it's a survey.csv", survey());
});

test("clicking values says which mean yes, and which rows count", async ({ page, server, folder }) => {
  const scale = ["Disagree", "Neutral", "Agree", "Yes, fully"];
  const row = (n) => [`r${n}`, ["North", "South"][n % 2], ...[1, 2, 3].map((step) => `"${scale[Math.floor(n / step) % 4]}"`)];
  const text = [["id", "Region", "Tea", "Jam", "Rye"], ...Array.from({ length: 24 }, (_, n) => row(n))].join("\n");
  await page.goto(server.url);
  await drop(page, "scale.csv", text);
  await expectShape(page, "24 × 14");
  await button(page, "Agree: Means yes").last().click();
  await expectShape(page, "24 × 3");
  await button(page, "Yes, fully: Means yes").click();
  await expect(page.getByText('Read as no: "Disagree" and "Neutral".')).toBeVisible();
  await expect(button(page, "Yes, fully: Means yes")).toBeFocused();
  await button(page, "Disagree: Means no").click();
  await expect(page.getByText('Read as missing: "Neutral".')).toBeVisible();

  await field(page, "The values of").selectOption("Region");
  await button(page, "South: Only these rows").click();
  await expectShape(page, "12 × 3");
  await expectAccessible(page);
  await page.reload();
  await expectShape(page, "12 × 3");
  await field(page, "Network").selectOption("matrix");
  await type(page, "Rank", "2");
  await decompose(page);
  // The command line records "Yes, fully" in two pieces, which it joins again.
  await expectRepeated(page, folder, "scale.csv", text, ["network", "input"]);
});

test("a folder can be dropped", async ({ page, server, folder }) => {
  const path = join(folder, "filtered");
  mkdirSync(join(path, "counts"), { recursive: true });
  const files = {
    "matrix.mtx": "%%MatrixMarket matrix coordinate integer general\n3 2 3\n1 1 4\n2 2 1\n3 2 1\n",
    "features.tsv": "E1\tACTB\nE2\tCD4\nE3\tCD8A\n",
    "barcodes.tsv": "AA-1\nCC-1\n",
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(path, "counts", name), text);
  await page.goto(server.url);
  const { x, y } = await page.getByText("Choose or drop a file").first().boundingBox();
  const browser = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await browser.send("Input.dispatchDragEvent", { type, x, y, data: { items: [], files: [path], dragOperationsMask: 1 } });
  }
  await expectShape(page, "3 × 2");
  await expect(page.getByTestId("tensor")).toContainText("ACTB");
  await expect(page.getByTestId("command-line")).toContainText("decompose filtered ");
});

test("an event log is one click from its patterns", async ({ page, server, folder }) => {
  await page.goto(server.url);
  await drop(page, "doors.csv", eventLog());
  await expect(field(page, "event_id: Leave out")).toBeChecked();
  await button(page, "Group by day").click();
  await expectShape(page, "12 × 3 × 14");
  expect(await decompose(page)).toBe(0);
  await expectRepeated(page, folder, "doors.csv", eventLog());
});

test("a refused table shows its rows, and its remedy is a button", async ({ page, server }) => {
  await page.goto(server.url);
  await upload(page, "cells.txt", "0 1 3\n1 3 0\n1 1 0\n");
  await expect(page.getByTestId("preview").getByRole("alert")).toContainText("numbers other than 0 and 1");
  await expect(page.getByTestId("table-editor").getByRole("cell", { name: "3", exact: true })).toHaveCount(2);
  await expect(page.getByTestId("preview")).not.toContainText("--");
  await button(page, "3 means missing").click();
  await expect(page.getByTestId("tensor")).toContainText("Missing2");

  await upload(page, "edges.jsonl", '{"from": "<b>ann</b>", "to": "bo"}\n{"from": "bo", "to": "cy"}\n');
  await expect(page.getByTestId("table-editor")).toContainText("<b>ann</b>");
  await expect(button(page, "Undo")).toBeHidden();
  await button(page, "Same people or things in both columns").click();
  await expectShape(page, "3 × 3");
});

test("a file never keeps a sample's settings", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=chip`);
  await expect(field(page, "Solver")).toHaveValue("qpu-sim");
  await upload(page, "survey.csv", survey());
  await expectShape(page, "40 × 5");
  for (const name of ["Solver", "Network", "Rank"]) await expect(field(page, name)).toHaveValue("auto");
  // The user's own settings stay.
  await type(page, "Rank", "2");
  await upload(page, "doors.csv", eventLog());
  await expect(page.getByTestId("preview")).toContainText("doors.csv");
  await expect(field(page, "Rank")).toHaveValue("2");
});

test.describe("on a phone, in the dark", () => {
  test.use({ colorScheme: "dark", viewport: { width: 375, height: 800 }, bypassCSP: true });

  test("axe finds nothing serious in the editor, and nothing overflows", async ({ page, server }) => {
    await page.goto(server.url);
    await upload(page, "survey.csv", survey());
    await expectShape(page, "40 × 5");
    await expectAccessible(page);
  });
});

import { button, expect, field, test } from "./fixtures.js";

const scene = (page) => page.getByTestId("scene");

test("an edit is carried through every step, and lives in the address", async ({ page, server }) => {
  await page.goto(`${server.url}/learn`);
  await expect(scene(page)).toContainText("with 27 ones");
  await scene(page).getByRole("button").nth(2).press("Enter");
  await expect(scene(page)).toContainText("with 28 ones");
  await expect(scene(page).getByRole("button").nth(2)).toBeFocused();
  await button(page, "Step").click();
  await page.reload();
  await expect(scene(page)).toContainText("with 28 ones; slice j = 2");

  const formulas = ["(A ∘ B)", "becomes columns", "d(m, A ∘ y)", "H =", "penalty", "P(flip)", "of 8 qubits", "(simulated)", "argmin", "64 bits", "0101 + 0101", "enumeration"];
  for (const formula of formulas) {
    await button(page, "Next topic").click();
    await expect(scene(page)).toContainText(formula);
  }
  await button(page, "Back").click();
  const columns = (position) => scene(page).locator(`tr td:nth-child(${position})`).allTextContents();
  await expect(scene(page).getByRole("row")).toHaveCount(5);
  expect([await columns(3), await columns(4)]).toEqual([["1", "0", "1", "–"], ["1", "0", "1", "0"]]);
});

test("it plays and pauses, and a teacher can clear the screen", async ({ page, server }) => {
  await page.goto(`${server.url}/learn?step=7`);
  await button(page, "Play").click();
  await expect(page).toHaveURL(/frame=[2-9]/);
  await button(page, "Pause").click();
  await page.getByText("For teachers").click();
  await field(page, "Large type").check();
  await page.getByLabel("Hide the controls").click();
  await expect(button(page, "Step")).toBeHidden();
  const before = page.url();
  await page.keyboard.press("ArrowRight");
  await expect(page).not.toHaveURL(before);
  await expect(page).toHaveURL(/bare=true.*large=true/);
  await page.keyboard.press("Escape");
  await expect(button(page, "Step")).toBeVisible();
});

test("it works offline after one visit", async ({ page, server }) => {
  await page.goto(`${server.url}/learn`);
  await page.evaluate(() => navigator.serviceWorker.ready);
  await server.stop();
  await page.goto(`${server.url}/learn?step=6`);
  await expect(scene(page)).toContainText("penalty");
});

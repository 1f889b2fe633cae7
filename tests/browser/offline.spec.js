// Life without a server, or without a network.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { button, decompose, expect, test } from "./fixtures.js";
import { proxy, staticHost } from "./processes.js";

test.use({ serviceWorkers: "allow" });

test("one visit to the workbench is enough, whether the network hangs, has only a proxy, or is gone", async ({ page, server }) => {
  const front = await proxy(server.url);
  try {
    await page.goto(front.url);
    await page.evaluate(() => navigator.serviceWorker.ready);
    for (const spoil of [server.stop, front.hang, front.stop]) {
      await spoil();
      await page.goto(`${front.url}/?sample=adder&seed=1`);
      expect(await decompose(page)).toBe(0);
      await page.goto(`${front.url}/learn?step=6`);
      await expect(page.getByTestId("scene")).toContainText("penalty");
    }
  } finally {
    front.stop();
  }
});

test("the site works on a static host, under a sub-path, and says what needs the server", async ({ page }) => {
  const host = await staticHost(process.env.BOOLWEAVE_SITE, "/class/tools/");
  try {
    await page.goto(`${host.url}?sample=adder`);
    expect(await decompose(page)).toBe(0);
    await button(page, "Share").click();
    await expect(page.getByRole("dialog")).toContainText("needs the Boolweave server");
    await page.keyboard.press("Escape");
    await page.getByRole("link", { name: "Learn" }).click();
    await page.evaluate(() => navigator.serviceWorker.ready);
    await page.reload();
    await expect(page.getByTestId("scene")).toContainText("27 ones");
  } finally {
    host.stop();
  }
  await page.goto(`${host.url}learn?step=4`);
  await expect(page.getByTestId("scene")).toContainText("At the Café on Tue");
});

test("a teacher edits the static site's words, without building anything", async ({ page, folder }) => {
  const site = join(folder, "site");
  cpSync(process.env.BOOLWEAVE_SITE, site, { recursive: true });
  const file = (name) => join(site, "lesson", name);
  const host = await staticHost(site, "/class/");
  try {
    await page.goto(`${host.url}learn/`);
    await page.evaluate(() => navigator.serviceWorker.ready);
    writeFileSync(file("story.md"), readFileSync(file("story.md"), "utf8").replace("Ana", "Zoë"));
    writeFileSync(file("outline.md"), "- [Start](tensor.md)\n- [At home](home.md)\n- [Lost](adder.md)\n");
    writeFileSync(file("home.md"), "# Homework\n\nAsk {{person-1}} what a bond is.");
    rmSync(file("adder.md"));
    await page.reload();
    await expect(page.getByRole("button", { name: "Mon, Zoë, Park" })).toBeVisible();
    await button(page, "Next topic").click();
    await expect(page.getByText("Ask Zoë what a bond is.")).toBeVisible();
    await button(page, "Next topic").click();
    await expect(page.getByText("lesson/adder.md cannot be fetched")).toBeVisible();
  } finally {
    host.stop();
  }
});

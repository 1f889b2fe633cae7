import { mkdirSync, readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { serve } from "./processes.js";

export { expect };

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  folder: async ({}, use, info) => {
    mkdirSync(info.outputPath(), { recursive: true });
    await use(info.outputPath());
  },
  server: async ({ folder }, use) => {
    const server = await serve(folder);
    await use(server);
    await server.stop();
  },
  // Whether the settings and the network are folded, as they are until somebody opens them.
  isNewcomer: [false, { option: true }],
  // A panic or a breach of the security policy fails any test.
  page: async ({ page, isNewcomer }, use) => {
    if (!isNewcomer) await unfold(page);
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => /panicked|Content Security Policy/.test(message.text()) && faults.push(message.text()));
    await use(page);
    expect(faults).toEqual([]);
  },
});

export function unfold(page) {
  return page.addInitScript(() => {
    try {
      for (const fold of ["settings", "network"]) localStorage[`boolweave.open.${fold}`] = "open";
    } catch {
      // A test may take the storage away.
    }
  });
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const field = (page, name) => page.getByLabel(name, { exact: true });

export async function type(page, name, text) {
  await field(page, name).fill(text);
  await field(page, name).blur();
}

export const pastRuns = (page) => page.getByTestId("past-runs").getByRole("listitem");

export async function runOnServer(page) {
  await button(page, "Run on the server…").click();
  await button(page, "Upload and run").click();
}

/** Makes a link in the open dialog, and returns it. */
export async function createLink(page) {
  const links = page.getByRole("dialog").getByTestId("share-link");
  const before = await links.count();
  await button(page, "Create link").click();
  await expect(links).toHaveCount(before + 1);
  return links.first().getAttribute("href");
}

export function upload(page, name, text) {
  return page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
}

/** Drops a file on the page, or on one part of it. */
export async function drop(page, name, text, target = page.locator("main")) {
  const dataTransfer = await page.evaluateHandle(([name, text]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], name));
    return transfer;
  }, [name, text]);
  await target.dispatchEvent("drop", { dataTransfer });
}

/** Presses Decompose, and returns the errors. */
export async function decompose(page) {
  await button(page, "Decompose").click();
  return errorCount(page);
}

export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await file.path());
}

/** Downloads one of a result's files. */
export async function take(page, name = "Result (JSON)") {
  await button(page, "Download").click();
  const file = await download(page, name);
  await button(page, "Close").click();
  return file;
}

export async function errorCount(page) {
  return Number((await page.getByTestId("error-count").textContent()).replaceAll(",", ""));
}

/** axe finds nothing serious, and nothing overflows. axe injects styles, so this needs `bypassCSP`. */
export async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(page.viewportSize().width);
}

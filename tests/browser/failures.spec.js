import { button, decompose, expect, field, test, upload } from "./fixtures.js";
import { launchOptions } from "./processes.js";

// 128 MB for each WebAssembly instance.
test.use({ launchOptions: { ...launchOptions, args: [...launchOptions.args, "--js-flags=--wasm-max-mem-pages=2048"] } });

test("running out of memory, or losing the worker, leaves a page that works", async ({ page, server, context }) => {
  await page.goto(`${server.url}/?network=tt`);
  await upload(page, "vast.tns", "1 1 1 1\n1250 1250 1250 1\n");
  // A train needs a bit for every cell.
  await button(page, "Decompose").click();
  await expect(page.getByText(/ran out of memory/)).toBeVisible();
  await field(page, "Sample").selectOption("adder");
  expect(await decompose(page)).toBe(0);

  await context.route("**/worker_bg.wasm", (route) => route.abort());
  await page.reload();
  await expect(page.getByText("The worker could not be loaded").first()).toBeVisible();
  await context.unrouteAll();
  await field(page, "Sample").selectOption("train");
  expect(await decompose(page)).toBeLessThan(60);
});

import { button, decompose, download, expect, field, test, type, upload } from "./fixtures.js";
import { launchOptions } from "./processes.js";

// 128 MB for each WebAssembly instance.
test.use({ launchOptions: { ...launchOptions, args: [...launchOptions.args, "--js-flags=--wasm-max-mem-pages=2048"] } });

/** Cuts short the next request of this kind to a worker. */
function spoilNext(page, kind) {
  return page.evaluate((kind) => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (message[0].includes(`"${kind}"`)) [message[0], Worker.prototype.postMessage] = ["{", post];
      post.call(this, message);
    };
  }, kind);
}

const alert = (page) => page.getByRole("alert").filter({ hasText: "EOF while parsing" });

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

test("a figure's fault goes once the figure is drawn again", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=southern-women&rank=2`);
  await spoilNext(page, "Mosaic");
  await decompose(page);
  await expect(alert(page)).toBeVisible();
  await page.setViewportSize({ width: 900, height: 700 });
  await expect(alert(page)).toBeHidden();
});

test("a download that fails says so on the page, until one succeeds", async ({ page, server }) => {
  await page.goto(`${server.url}/?sample=southern-women&rank=2`);
  await decompose(page);
  // With a name to put in, the download needs the worker.
  await type(page, "Name of pattern 1", "Regulars");
  await spoilNext(page, "Save");
  await button(page, "Download").click();
  await button(page, "Result (JSON)").click();
  await expect(alert(page)).toBeVisible();
  expect(String(await download(page, "Result (JSON)"))).toContain("Regulars");
  await expect(alert(page)).toBeHidden();
});

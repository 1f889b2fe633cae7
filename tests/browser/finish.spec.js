// What holds on every page: size, and access for all.
import { button, expect, expectAccessible, test } from "./fixtures.js";

for (const [colorScheme, width] of [["light", 1360], ["dark", 375]]) {
  test.describe(`${colorScheme}, ${width} pixels wide`, () => {
    test.use({ colorScheme, viewport: { width, height: 800 }, bypassCSP: true });

    test("axe finds nothing serious, and nothing overflows", async ({ page, server }) => {
      const check = async () => {
        await expectAccessible(page);
        await expect(page.getByRole("contentinfo").getByRole("link", { name: "Quantum Annealing Algorithms" })).toHaveAttribute("href", /doi.org/);
      };
      await page.goto(server.url);
      await page.getByTestId("showcase").locator("[data-cells]").waitFor();
      await check();
      await page.getByRole("button", { name: "On a simulated chip" }).click();
      await page.getByTestId("mosaic").locator("[data-cells]").waitFor();
      await expect(page.getByTestId("qpu")).toContainText("QPU time (simulated)");
      await expect(page.getByTestId("qpu")).toContainText(/Full: \d+ of \d+ calls.*Where the time went.*had none/s);
      await check();
      await page.goto(`${server.url}/experiments?solver=exact&repeats=1&run=1`);
      await expect(page.getByTestId("sweep-chart")).toHaveCount(4);
      await check();
      for (const topic of ["errors", "column", "qubo", "quantum", "tucker", "blocks"]) {
        await page.goto(`${server.url}/learn?topic=${topic}`);
        await page.locator(".caption").waitFor();
        await check();
      }
    });
  });
}

test("the first load is at most 600 kB, without the worker", async ({ page, server }) => {
  await page.goto(server.url);
  await button(page, "Decompose").waitFor();
  const loads = await page.evaluate(() => performance.getEntries().filter((entry) => entry.encodedBodySize).map((entry) => [entry.name, entry.encodedBodySize]));
  const bytes = loads.reduce((sum, [, size]) => sum + size, 0);
  console.log(`first load: ${bytes} bytes`);
  expect(loads.map(([name]) => name).filter((name) => name.endsWith(".wasm"))).toEqual([expect.stringContaining("page_bg")]);
  expect(bytes).toBeLessThanOrEqual(600_000);
});

import { defineConfig } from "@playwright/test";
import { launchOptions } from "./browser/processes.js";

export default defineConfig({
  testDir: "browser",
  timeout: 180_000,
  expect: { timeout: 60_000 },
  fullyParallel: true,
  workers: 2,
  reporter: "list",
  use: { launchOptions, viewport: { width: 1360, height: 900 }, actionTimeout: 60_000 },
});

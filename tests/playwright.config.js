import { defineConfig } from "@playwright/test";
import { launchOptions } from "./browser/processes.js";

export default defineConfig({
  testDir: "browser",
  timeout: 180_000,
  expect: { timeout: 60_000 },
  fullyParallel: true,
  workers: 2,
  reporter: "list",
  // A service worker would answer before a test's own routes, so only the tests of it have one.
  use: { launchOptions, serviceWorkers: "block", viewport: { width: 1360, height: 900 }, actionTimeout: 60_000 },
});

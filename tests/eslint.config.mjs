import js from "@eslint/js";
import globals from "globals";

export default [
  // One test leaves a copy of the built site there.
  { ignores: ["**/test-results/"] },
  js.configs.recommended,
  { files: ["static/**"], languageOptions: { globals: { ...globals.browser, ...globals.serviceworker } } },
  // Tests and benchmarks run in Node, and pass functions into the page.
  { files: ["tests/**", "scripts/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];

/* global wasm_bindgen */
importScripts("worker.js");

// Thrown anew outside the promise, so that whoever started this worker sees a failed start, or a failed task.
self.addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  throw event.reason;
});
wasm_bindgen({ module_or_path: "worker_bg.wasm" });

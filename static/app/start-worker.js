/* global wasm_bindgen */
importScripts("worker.js");

// Thrown anew outside the promise, so that the page's error handler sees a failed start.
wasm_bindgen({ module_or_path: "worker_bg.wasm" }).catch((error) => {
  setTimeout(() => {
    throw error;
  });
});

import start from "./page.js";

// The page finds its worker here, whatever the folder is called.
document.documentElement.dataset.worker = new URL("start-worker.js", import.meta.url).href;

const loading = document.getElementById("loading");
try {
  await start();
  loading.remove();
  // Browsers offer service workers only over HTTPS and on localhost. Without one, the page needs its network.
  navigator.serviceWorker?.register("offline.js").catch(() => {});
} catch (error) {
  loading.textContent = `Boolweave could not start (${error}). Reload the page, or try a current browser.`;
}

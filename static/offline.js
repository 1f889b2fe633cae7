// The service worker that keeps the lesson working offline. scripts/site.sh fills in FILES.
const FILES = [];
const PAGES = ["./", "learn", "learn/", "experiments", "experiments/"];
const PREFIX = `boolweave ${self.registration.scope} `;
const CACHE = PREFIX + FILES[0];

async function keep() {
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES);
  for (const page of PAGES) {
    const response = await fetch(page);
    if (response.ok) {
      // A browser refuses a redirected response as a page, so the redirect itself is kept.
      await cache.put(page, response.redirected ? Response.redirect(response.url) : response);
    }
  }
  await self.skipWaiting();
}

async function forgetOlder() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await self.clients.claim();
}

self.addEventListener("install", (event) => event.waitUntil(keep()));
self.addEventListener("activate", (event) => event.waitUntil(forgetOlder()));
self.addEventListener("fetch", (event) => {
  const kept = () => caches.match(event.request, { cacheName: CACHE, ignoreSearch: true, ignoreVary: true });
  if (event.request.mode === "navigate") {
    event.respondWith(fetch(event.request).catch(async () => (await kept()) ?? Response.error()));
  } else if (FILES.some((file) => event.request.url.endsWith(file))) {
    event.respondWith(kept().then((response) => response ?? fetch(event.request)));
  }
});

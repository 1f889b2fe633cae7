// The service worker that keeps the site working offline. scripts/site.sh fills in FILES and WORDS.
const FILES = [];
const WORDS = [];
const PAGES = ["./", "learn", "learn/", "experiments", "experiments/"];
/** A connection that hangs never fails, so a kept copy stands in after this many milliseconds. */
const PATIENCE = 2500;
const PREFIX = `boolweave ${self.registration.scope} `;
const CACHE = PREFIX + FILES[0];

async function keep() {
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES);
  // A teacher may have removed some.
  await Promise.allSettled(WORDS.map((file) => cache.add(file)));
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

const kept = (request) => caches.match(request, { cacheName: CACHE, ignoreSearch: true, ignoreVary: true });

async function keptPage(request) {
  const response = await kept(request);
  const moved = response?.headers.get("location");
  // The query holds the page's state, so a redirect passes it on.
  return moved ? Response.redirect(moved + new URL(request.url).search) : response;
}

/** A teacher can edit these files in place, so the kept copy is only for want of a network. */
async function latest(request) {
  const response = await fetch(request, { cache: "no-cache" });
  if (response.ok) await (await caches.open(CACHE)).put(request, response.clone());
  return response;
}

/** The network's answer, unless there is a copy and the network fails, hangs, or has only a proxy left. */
async function orKept(fetching, copying) {
  const answered = fetching.then((response) => (response.status < 500 ? response : undefined), () => undefined);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  return (await Promise.race([answered, late])) ?? (await copying) ?? fetching;
}

self.addEventListener("install", (event) => event.waitUntil(keep()));
self.addEventListener("activate", (event) => event.waitUntil(forgetOlder()));
self.addEventListener("fetch", (event) => {
  if (event.request.mode === "navigate") {
    event.respondWith(orKept(fetch(event.request), keptPage(event.request)));
  } else if (event.request.url.startsWith(`${self.registration.scope}lesson/`)) {
    event.respondWith(orKept(latest(event.request), kept(event.request)));
  } else if (FILES.some((file) => event.request.url.endsWith(file))) {
    event.respondWith(kept(event.request).then((response) => response ?? fetch(event.request)));
  }
});

// Starting Chromium, the binary, the D-Wave stand-in a proxy and a static host, all on loopback.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { createServer, request as forward } from "node:http";
import { delimiter, extname, join, resolve } from "node:path";
import { createInterface } from "node:readline";

const ROOT = resolve(import.meta.dirname, "../..");
export const BINARY = join(ROOT, "target/release/boolweave");
// Whatever this machine has, the binary finds neither a real token nor D-Wave's real address.
const ISOLATED = { PATH: process.env.PATH, DWAVE_CONFIG_FILE: "/dev/null", DWAVE_API_ENDPOINT: "http://127.0.0.1:1" };

export const onPath = (names) => names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);
export const launchOptions = {
  executablePath: process.env.BOOLWEAVE_CHROMIUM ?? onPath(["chromium", "chromium-browser", "google-chrome"]),
  args: ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
};

export function boolweave(folder, line) {
  execFileSync(BINARY, line.split(" "), { cwd: folder, env: ISOLATED, stdio: "pipe" });
}

export function python(folder, program) {
  execFileSync(process.env.BOOLWEAVE_PYTHON, ["-c", program], { cwd: folder });
}

/** Starts a process whose first line ends in its address. */
async function start(program, args, options) {
  const child = spawn(program, args, { stdio: ["pipe", "pipe", "ignore"], ...options });
  const exited = once(child, "exit");
  const [line] = await Promise.race([once(createInterface(child.stdout), "line"), exited]);
  if (typeof line !== "string") throw new Error(`${program} exited with status ${line}`);
  const stop = async () => {
    child.kill("SIGKILL");
    await exited;
  };
  return { url: line.split(" ").at(-1), stop };
}

export function serve(folder, { port = 0, env = {}, args = [] } = {}) {
  return start(BINARY, ["serve", "--port", port, "--lease", 2, ...args], { cwd: folder, env: { ...ISOLATED, ...env } });
}

export function standIn() {
  return start(process.env.BOOLWEAVE_PYTHON, [join(ROOT, "tests/dwave/stand_in.py")]);
}

/** Serves a folder under a path, as a plain file host does. */
export async function staticHost(root, prefix) {
  const types = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm", ".css": "text/css", ".svg": "image/svg+xml" };
  const server = createServer((request, response) => {
    const { pathname, search } = new URL(request.url, "http://localhost");
    let file = join(root, pathname.slice(prefix.length));
    if (!pathname.startsWith(prefix) || !existsSync(file)) return response.writeHead(404).end();
    if (statSync(file).isDirectory()) {
      if (!pathname.endsWith("/")) return response.writeHead(301, { location: `${pathname}/${search}` }).end();
      file = join(file, "index.html");
    }
    response.writeHead(200, { "content-type": types[extname(file)] ?? "application/octet-stream" }).end(readFileSync(file));
  });
  return listen(server, prefix);
}

/** Answers 502 while its server is away, as nginx does. After `hang()`, it never answers. */
export async function proxy(url) {
  let hangs = false;
  const server = createServer((request, response) => {
    if (hangs) return;
    const passed = forward(url + request.url, { method: request.method, headers: request.headers, agent: false }, (reply) => {
      reply.on("error", () => response.destroy()).pipe(response.writeHead(reply.statusCode, reply.headers));
    });
    request.pipe(passed.on("error", () => (response.headersSent ? response.destroy() : response.writeHead(502).end())));
  });
  return { ...(await listen(server, "")), hang: () => (hangs = true) };
}

async function listen(server, path) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${server.address().port}${path}`, stop: () => server.close().closeAllConnections() };
}

/** Makes the pages that load from now on see so many cores. */
export function claimCores(page, cores) {
  return page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value, configurable: true }), cores);
}

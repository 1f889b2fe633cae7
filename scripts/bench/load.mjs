// Reads one share from 200 connections on loopback, with the server idle and with every core solving.
//   load.mjs TENSOR RESULT
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { Agent, get } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { serve } from "../../tests/browser/processes.js";

const CONNECTIONS = 200;
const READS_EACH = 100;

async function load(url) {
  const agent = new Agent({ keepAlive: true });
  const read = () =>
    new Promise((resolve) => {
      get(url, { agent, timeout: 10_000 }, (reply) => reply.resume().on("end", () => resolve(reply.statusCode === 200)))
        .on("timeout", () => resolve(false))
        .on("error", () => resolve(false));
    });
  const latencies = [];
  let failures = 0;
  const connection = async () => {
    for (let count = 0; count < READS_EACH && failures < 100; count++) {
      const start = performance.now();
      if (!(await read())) failures++;
      latencies.push(performance.now() - start);
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  agent.destroy();
  latencies.sort((a, b) => a - b);
  const quantile = (share) => latencies[Math.floor(share * latencies.length)];
  return { reads: latencies.length, failures, median: quantile(0.5), p99: quantile(0.99) };
}

const [tensor, result] = process.argv.slice(2).map((file) => readFileSync(file));
const folder = mkdtempSync(join(tmpdir(), "boolweave-"));
// All 200 connections share one address, so the limit on its rate is lifted.
const server = await serve(folder, { args: ["--reads-per-minute", 10_000_000] });
try {
  const api = `${server.url}/api/v1`;
  const post = async (path, body) => (await (await fetch(`${api}/${path}`, { method: "POST", body })).json()).id;
  const share = `${api}/shares/${await post("shares", result)}`;
  const idle = await load(share);
  const form = new FormData();
  form.append("file", new Blob([tensor]), "data.npy");
  form.append("settings", JSON.stringify({ rank: 2, time_limit: 120 }));
  const job = `${api}/jobs/${await post("jobs", form)}`;
  const state = async () => (await (await fetch(job)).json()).state;
  await sleep(2000);
  const before = await state();
  const solving = await load(share);
  if (before !== "running" || (await state()) !== "running") throw new Error("the job did not run throughout");
  console.log(JSON.stringify({ idle, solving }));
} finally {
  await server.stop();
  rmSync(folder, { recursive: true });
}

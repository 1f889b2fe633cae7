// Firefox and WebKit as the system has them. Playwright drives only its own builds, so this speaks WebDriver.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { expect } from "@playwright/test";
import { onPath } from "../browser/processes.js";

const WINDOW = { width: 1366, height: 768 };

export const firefox = () => drive("geckodriver", { "moz:firefoxOptions": { binary: onPath(["firefox-esr", "firefox"]) } });

/** Its automated windows are private ones, which refuse to store blobs. */
export const webkit = () => drive("WebKitWebDriver", {});

async function drive(program, alwaysMatch) {
  const port = await freePort();
  const driver = spawn(program, [`--port=${port}`], { stdio: "ignore" });
  let path = "/session";
  const send = async (command, body, method = body ? "POST" : "GET") => {
    const headers = { "content-type": "application/json" };
    const reply = await fetch(`http://127.0.0.1:${port}${path}${command}`, { method, headers, body: body && JSON.stringify(body) });
    const { value } = await reply.json();
    if (!reply.ok) throw new Error(`${command}: ${value.error} ${value.message}`);
    return value;
  };
  const act = (xpath, command, body) =>
    expect(async () => {
      const [element] = Object.values(await send("/element", { using: "xpath", value: xpath }));
      await send(`/element/${element}/${command}`, body);
    }).toPass({ timeout: 60_000 });
  try {
    await expect(() => fetch(`http://127.0.0.1:${port}/status`)).toPass({ timeout: 60_000 });
    path += `/${(await send("", { capabilities: { alwaysMatch } })).sessionId}`;
    await send("/window/rect", WINDOW);
  } catch (error) {
    driver.kill();
    throw error;
  }
  return {
    goto: (url) => send("/url", { url }),
    reload: () => send("/refresh", {}),
    evaluate: (script, value = null) => send("/execute/sync", { script: `return (${script})(arguments[0])`, args: [value] }),
    click: (xpath) => act(xpath, "click", {}),
    type: (xpath, text) => act(xpath, "value", { text }),
    screenshot: async (file) => writeFileSync(file, await send("/screenshot"), "base64"),
    close: () => send("", undefined, "DELETE").finally(() => driver.kill()),
  };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

import { button, createLink, decompose, expect, field, runOnServer, test, type, upload } from "./fixtures.js";
import { proxy, serve, standIn } from "./processes.js";

test("a link made in one browser opens in another after a restart", async ({ page, browser, folder, server }) => {
  await page.goto(server.url);
  await upload(page, "pets.csv", "who,cat,dog,eel\n<img src=x>,1,1,0\nbo,1,1,1\ncy,0,0,1\n");
  await type(page, "Rank", "1");
  const errors = await decompose(page);
  await button(page, "Share").click();
  await expect(page.getByRole("dialog")).toContainText("This uploads about");
  await expect(page.getByLabel("Also upload the original cells")).not.toBeChecked();
  await type(page, "Title", "<script>pets</script>");
  const bare = await createLink(page);
  await page.keyboard.press("Escape");
  await decompose(page);
  await button(page, "Share").click();
  await page.getByLabel("Also upload the original cells").check();
  const whole = await createLink(page);

  await server.stop();
  const restarted = await serve(folder, { port: new URL(server.url).port });
  try {
    const other = await browser.newPage();
    await other.goto(bare);
    await expect(other).toHaveTitle(/^<script>pets<\/script>/);
    await expect(other.getByTestId("result")).toContainText("as reported");
    await expect(other.getByTestId("patterns")).toContainText("<img src=x>");
    await other.goto(whole);
    await expect(other.getByTestId("result")).toContainText("recounted in this browser");
    await button(other, "Continue in the workbench").click();
    expect(await decompose(other)).toBe(errors);

    const forged = await (await page.request.get(whole.replace("/r/", "/api/v1/shares/"))).json();
    const { url } = await (await page.request.post(`${server.url}/api/v1/shares`, { data: { ...forged, errors: 0 } })).json();
    await other.goto(url);
    await expect(other.getByTestId("result")).toContainText(`reports 0 errors, but a recount against its own data gives ${errors}`);

    for (const ending of ["/", "."]) {
      await other.goto(bare + ending);
      await expect(other.getByTestId("result")).toContainText("as reported");
    }
    await button(other, "Delete this link").click();
    await type(other, "Delete key", "guess");
    await button(other, "Delete for good").click();
    await expect(other.getByRole("alert").first()).toContainText("That is not this link’s delete key");

    await page.goto(bare);
    await button(page, "Delete this link").click();
    await button(page, "Delete for good").click();
    await expect(page.getByText("The result is deleted")).toBeVisible();
    await other.goto(bare);
    await expect(other.getByRole("alert")).toContainText("no such share");
  } finally {
    await restarted.stop();
  }
});

test("a job asks before it uploads, can be reopened, and can be cancelled", async ({ page, server, context }) => {
  await page.goto(`${server.url}/?sample=train&solver=auto&time_limit=1000`);
  await button(page, "Run on the server…").click();
  await expect(page.getByRole("dialog")).toContainText("This uploads your data");
  await button(page, "Upload and run").click();
  await expect(page).toHaveURL(/job=/);
  const again = await context.newPage();
  await again.goto(page.url());
  await page.close();
  await expect(again.getByTestId("progress")).toContainText(/Refining: \d\d errors/);
  await button(again, "Cancel").click();
  await expect(again.getByTestId("result")).toContainText("Cancelled");
});

test("an upload that is cancelled or replaced leaves no job running", async ({ page, server }) => {
  const replace = () => field(page, "Sample").selectOption("adder").then(() => decompose(page));
  for (const leave of [() => button(page, "Cancel").click(), replace]) {
    await page.goto(`${server.url}/?sample=train&solver=auto&time_limit=1000`);
    const upload = new Promise((held) => page.route("**/api/v1/jobs", held, { times: 1 }));
    await runOnServer(page);
    const held = await upload;
    await leave();
    await expect(button(page, "Decompose")).toBeEnabled();
    await Promise.all([page.waitForResponse((reply) => reply.request().method() === "DELETE" && reply.ok()), held.continue()]);
    await expect(page).not.toHaveURL(/job=/);
  }
});

test("a job is followed through a restart behind a proxy", async ({ page, server, folder }) => {
  const front = await proxy(server.url);
  let restarted;
  try {
    await page.goto(`${front.url}/?sample=train&solver=auto&time_limit=1000`);
    await runOnServer(page);
    await expect(page.getByTestId("progress")).toContainText("Refining");
    await server.stop();
    await expect(page.getByText("The server does not answer")).toBeVisible();
    restarted = await serve(folder, { port: new URL(server.url).port });
    await expect(page.getByText("The server does not answer")).toBeHidden();
    await button(page, "Cancel").click();
    await expect(page.getByText(/^Cancelled/)).toBeVisible();
  } finally {
    front.stop();
    await restarted?.stop();
  }
});

test("D-Wave runs on a visitor's token, with an estimate, and resumes after a crash", async ({ page, folder }) => {
  const dwave = await standIn();
  const control = async (data) => (await page.request.post(`${dwave.url}/control`, { data })).json();
  const env = { DWAVE_API_ENDPOINT: dwave.url };
  let server = await serve(folder, { env });
  try {
    await control({ delay: 0.5 });
    await page.goto(`${server.url}/?sample=generated&data.shape=6,7,8&solver=dwave&effort=0.01`);
    await expect(page.getByText("This server has no token to spend")).toBeVisible();
    await type(page, "Your D-Wave token", "wrong");
    await runOnServer(page);
    await expect(page.getByText("did not accept the API token")).toHaveCount(2);
    await type(page, "Your D-Wave token", "visitor-token-a41f07");
    await expect(field(page, "D-Wave machine")).toContainText("Stand_in");
    await expect(page.getByText("did not accept the API token")).toBeHidden();
    await button(page, "Decompose").click();
    await expect(page.getByRole("dialog")).toContainText(/an estimated \d+ calls.*budget of 10 QPU seconds/);
    await button(page, "Upload and run").click();
    await expect(page.getByTestId("progress")).toContainText("Splitting");
    expect(page.url()).not.toContain("visitor-token");

    await server.stop();
    await control({ delay: 0 });
    server = await serve(folder, { env, port: new URL(server.url).port });
    await type(page, "Token to resume with", "mistyped");
    await button(page, "Resume").click();
    await expect(page.getByText("did not accept the API token")).toBeVisible();
    await type(page, "Token to resume with", "visitor-token-a41f07");
    await button(page, "Resume").click();
    await expect(page.getByTestId("chip").locator("svg")).toBeVisible();
    await expect(page.getByTestId("qpu")).toContainText(`Calls${(await control({})).ledger.length}Problems`);
    await expect(page.getByTestId("qpu")).not.toContainText("simulated");
  } finally {
    await Promise.all([server.stop(), dwave.stop()]);
  }
});

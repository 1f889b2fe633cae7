import { button, decompose, errorCount, expect, field, take, test, upload } from "./fixtures.js";

const scene = (page) => page.getByTestId("scene");
const title = (page) => page.getByRole("heading", { level: 1 });
const cell = (page, name) => scene(page).getByRole("button", { name });

test("an edit lives in the address, and the keyboard keeps its place", async ({ page, server }) => {
  await page.goto(`${server.url}/learn`);
  await expect(scene(page)).toContainText("with 27 ones");
  await cell(page, "Mon, Ana, Library").focus();
  for (const key of ["ArrowRight", "ArrowRight", "ArrowDown", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await expect(scene(page)).toContainText("with 28 ones");
  await expect(cell(page, "1 in Mon, Ana, Gym")).toBeFocused();
  await button(page, "Step").click();
  await page.reload();
  await expect(scene(page)).toContainText("with 28 ones; slice j = 2");
});

test("a question is checked against the student's own tensor", async ({ page, server }) => {
  await page.goto(`${server.url}/learn`);
  const question = page.getByTestId("question");
  const answer = async (reply, feedback) => {
    await field(page, "Your answer").fill(reply);
    await field(page, "Your answer").press("Enter");
    await expect(question.getByRole("status")).toContainText(feedback);
  };
  await answer("4", /Not quite.*the same cell of each slice/);
  await answer("four", "in digits");
  await field(page, "Your answer").press("ArrowRight");
  await answer("3", /Right.*Mon, Tue, Sat\./);
  await expect(page).not.toHaveURL(/frame/);
  await cell(page, "Sun, Cleo, Café").click();
  await expect(question.getByRole("status")).toBeEmpty();
  await answer("3", "Not quite");
  await button(page, "Show the answer").click();
  await expect(question).toContainText("The answer is 4.");
  await button(page, "Next topic").click();
  await expect(question).toContainText("column 10");
  await expect(field(page, "Your answer")).toHaveValue("");
});

test("ticks and the edited diary outlast a reload and the lesson's own links", async ({ page, server }) => {
  await page.goto(`${server.url}/learn`);
  await cell(page, "Sun, Cleo, Café").click();
  await expect(scene(page)).toContainText("with 28 ones");
  await field(page, "Your answer").fill("4");
  await button(page, "Check").click();
  const follow = (name) => page.getByRole("link", { name, exact: true }).click();
  for (const leave of [() => page.reload(), () => follow("Workbench").then(() => follow("Learn")), () => page.goto(`${server.url}/learn`)]) {
    await leave();
    await expect(scene(page)).toContainText("with 28 ones");
    await expect(page.locator(".solved")).toHaveText(["A diary of visits"]);
  }
  await button(page, "Undo all edits").click();
  await page.reload();
  await expect(scene(page)).toContainText("with 27 ones");
});

test("choosing a column does not change the question about it", async ({ page, server }) => {
  await page.goto(`${server.url}/learn?topic=column`);
  await scene(page).locator("[data-edit='column 8']").click();
  await expect(scene(page)).toContainText("At the Library on Sat");
  await expect(page.getByTestId("question")).toContainText("column 9");
});

test("a spoilt link keeps its topic", async ({ page, server }) => {
  for (const [address, fault] of [["?topic=hubo."], ["?topic=hubo&frame=2)."], [".?topic=hubo"], ["?topic=hubo&frame=two", "“frame=two” cannot be used"]]) {
    await page.goto(`${server.url}/learn${address}`);
    await expect(title(page)).toContainText("The errors as a formula");
    await expect(page.locator("article .notice")).toHaveText(fault ? [new RegExp(fault)] : []);
  }
});

test.describe("on a small laptop", () => {
  test.use({ viewport: { width: 1366, height: 657 } });

  test("nothing covers a picture, and a reply comes into view", async ({ page, server }) => {
    await page.goto(`${server.url}/learn`);
    const isUncovered = (part) => {
      part.scrollIntoView({ block: "nearest" });
      const { left, right, top, bottom } = part.getBoundingClientRect();
      return [top + 2, bottom - 2].every((y) => part.contains(document.elementFromPoint((left + right) / 2, y)));
    };
    for (let topic = 1; topic <= 18; topic += 1) {
      await expect(page.locator(".player .hint")).toHaveText(/^1 \//);
      for (const part of await scene(page).locator("> :visible").all()) expect(await part.evaluate(isUncovered), `topic ${topic}`).toBe(true);
      await button(page, "Show the answer").click();
      await expect(page.getByTestId("question").getByRole("status")).toBeInViewport({ ratio: 0.99 });
      const before = await title(page).textContent();
      if (topic < 18) await button(page, "Next topic").click().then(() => expect(title(page)).not.toHaveText(before));
    }
  });
});

test("a term explains itself, and a part of a formula lights up its cells", async ({ page, server }) => {
  await page.goto(`${server.url}/learn?topic=hubo`);
  await button(page, "HUBO").hover();
  await expect(page.getByRole("tooltip")).toContainText("Higher-order unconstrained binary optimization");
  // Ben's bracket: his two groups, and his cell of the column.
  await scene(page).locator("math [data-lights=friend-2]").first().hover();
  await expect(page.getByRole("tooltip")).toBeHidden();
  expect(await scene(page).locator("[data-lit] button").evaluateAll((cells) => cells.map((own) => own.ariaLabel))).toEqual([
    "1 in A, Ben, group 1", "1 in A, Ben, group 2", "1 in m",
  ]);
  await title(page).hover();
  await expect(scene(page).locator("[data-lit]")).toHaveCount(0);
});

test("Back goes through the topics, and keeps the edits and the focus", async ({ page, server }) => {
  await page.goto(server.url);
  await page.getByRole("link", { name: "Learn" }).click();
  for (const heading of ["A diary", "Unfolding"]) {
    await expect(title(page)).toContainText(heading);
    await button(page, "Next topic").press("Enter");
  }
  await expect(title(page)).toContainText("Boolean product");
  await cell(page, "A, Ana, group 2").click();
  await button(page, "Step").click();
  await page.goBack();
  await expect(title(page)).toContainText("Unfolding");
  await expect(button(page, "Step")).toBeFocused();
  await expect(page).toHaveURL(/factor=.*topic=unfolding/);
  await page.goForward();
  await expect(cell(page, "1 in A, Ana, group 2")).toBeVisible();
  await expect(page).toHaveURL(/frame=2/);
  for (const heading of ["Unfolding", "A diary", "Find what goes together"]) {
    await page.goBack();
    await expect(title(page)).toContainText(heading);
  }
});

test("the first release's links open the same topic, frame and tensor", async ({ page, server }) => {
  for (const [query, heading, text] of [
    ["tensor=3&frame=2", "A diary", "with 2 ones; slice j = 2"],
    ["step=2", "Boolean product", "rectangle"],
    ["step=4&column=8&frame=3", "column problem", "Library on Sat"],
    ["step=13&frame=7", "When does a quantum annealer help", "r = 8"],
    ["topic=gone", "A diary", "27 ones"],
  ]) {
    await page.goto(`${server.url}/learn?${query}`);
    await expect(title(page)).toContainText(heading);
    await expect(scene(page)).toContainText(text);
  }
  await expect(page.getByText("no topic “gone”")).toBeVisible();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 340, height: 700 }, hasTouch: true });

  test("a link with the controls hidden has a way out", async ({ page, server }) => {
    await page.goto(`${server.url}/learn?bare=true`);
    await button(page, "Show the controls").tap();
    await expect(button(page, "Next topic")).toBeVisible();
  });

  test("nothing is clipped in any topic, and the last leads to the workbench", async ({ page, server }) => {
    await page.goto(`${server.url}/learn?tensor=${0xcc00ce6633770037n}`);
    await button(page, "tensor").first().tap();
    await expect(page.getByRole("tooltip")).toBeInViewport({ ratio: 1 });
    const clipped = () => page.locator("article :is(table, math, svg, .tiles li)").evaluateAll((parts) =>
      parts.filter((part) => part.getBoundingClientRect().right > document.documentElement.clientWidth).map((part) => part.outerHTML.slice(0, 200)));
    for (let topic = 1; topic <= 18; topic += 1) {
      await expect(page.locator(".player .hint")).toHaveText(/^1 \//);
      expect(await clipped()).toEqual([]);
      const frames = Number((await page.locator(".player .hint").textContent()).split("/")[1]);
      const before = await scene(page).innerHTML();
      await button(page, "Step").evaluate((step, count) => Array.from({ length: count }, () => step.click()), frames - 1);
      await expect.poll(() => scene(page).innerHTML()).not.toBe(before);
      expect(await clipped()).toEqual([]);
      if (topic < 18) await button(page, "Next topic").press("Enter");
    }
    await expect(scene(page).getByRole("img", { name: "More blocks, fewer errors" })).toBeVisible();
    await button(page, "Open my diary in the workbench").click();
    expect(await errorCount(page)).toBe(0);
    await expect(page.getByTestId("verdict")).toContainText("28");
    await expect(page.getByTestId("patterns")).toContainText("Cleo");
    await upload(page, "mine.csv", "1,1,0\n1,1,1\n0,0,1\n");
    await expect(page).toHaveURL(/aim=auto/);
  });
});

test("an empty diary is empty in the workbench too", async ({ page, server }) => {
  await page.goto(`${server.url}/learn?topic=blocks&tensor=0`);
  await scene(page).getByRole("table").first().waitFor();
  await button(page, "Open my diary in the workbench").click();
  expect(JSON.parse(await take(page)).input).toMatchObject({ known: 64, ones: 0 });
});

test("the last topic takes the student's own file", async ({ page, server }) => {
  await page.goto(`${server.url}/learn?topic=blocks`);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Choose my own file").click()]);
  await chooser.setFiles({ name: "mine.csv", mimeType: "text/csv", buffer: Buffer.from("1,1,0,0\n0,0,1,1\n".repeat(20)) });
  expect(await decompose(page)).toBe(0);
});

test("it plays and pauses, and a teacher can clear the screen", async ({ page, server }) => {
  await page.goto(`${server.url}/learn?step=7`);
  await button(page, "Play").click();
  await expect(page).toHaveURL(/frame=[2-9]/);
  await button(page, "Pause").click();
  await page.getByText("For teachers").click();
  await field(page, "Large type").check();
  await page.getByLabel("Hide the controls").click();
  await expect(button(page, "Step")).toBeHidden();
  const before = page.url();
  await page.keyboard.press("ArrowRight");
  await expect(page).not.toHaveURL(before);
  await expect(page).toHaveURL(/bare=true.*large=true/);
  await page.keyboard.press("Escape");
  await expect(button(page, "Step")).toBeVisible();
});

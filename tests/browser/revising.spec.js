// Keeping, editing and limiting patterns, and going on to a later file.
import { button, createLink, decompose, download, errorCount, expect, expectAccessible, field, pastRuns, runOnServer, take, test, type, upload } from "./fixtures.js";

/** Each user has one of three roles of four permissions, the first most often. */
function grants(first, last, extra = "") {
  const users = Array.from({ length: last - first }, (_, at) => first + at);
  const lines = users.flatMap((user) => [0, 1, 2, 3].map((nth) => `u${user},${"aaabbc"[user % 6]}${nth}\n`));
  return `user,permission\n${lines.join("")}${extra}`;
}

async function analyse(page, server, address = "") {
  await page.goto(`${server.url}/?network=matrix&rank=3${address}`);
  await upload(page, "q1.csv", grants(0, 60));
  await decompose(page);
}

async function choose(page, name, file, text) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, name).click()]);
  await chooser.setFiles({ name: file, mimeType: "text/plain", buffer: Buffer.from(text) });
}

const card = (page, number) => page.getByTestId("pattern").filter({ has: field(page, `Name of pattern ${number}`) });
const expectNumbers = (page, numbers) => expect(page.getByTestId("patterns").locator(".numeral")).toHaveText(numbers.map(String));
const expectErrors = (page, errors) => expect.poll(() => errorCount(page)).toBe(errors);

test.use({ bypassCSP: true });

test("edits show at once, outlast a reload, can be undone, and are fitted around", async ({ page, server }) => {
  await analyse(page, server);
  await type(page, "Name of pattern 3", "Clerks");
  await button(card(page, 2), "Edit").click();
  await button(page, "Drop this pattern").click();
  await expectNumbers(page, [1, 3]);
  await expectErrors(page, 80);
  await expect(page.getByTestId("verdict")).toContainText("Edited by hand: 1 change.");

  await button(card(page, 3), "Edit").click();
  await type(page, "Member", "nothing");
  await button(page, "Add").click();
  await expect(page.getByTestId("pattern-editor")).toContainText('None of the permissions is "nothing"');
  await type(page, "Member", "C3");
  await button(page, "Remove").and(page.getByTestId("pattern-editor").getByRole("button")).click();
  await expectErrors(page, 90);
  await expect(page.getByTestId("pattern-editor")).toBeFocused();
  await expect(page.getByTestId("mosaic").locator("svg").first()).toBeVisible();
  await expect(page.getByTestId("pattern-editor")).toBeInViewport();
  await expect(button(card(page, 3), "Keep")).toHaveAttribute("aria-pressed", "true");
  await page.setViewportSize({ width: 390, height: 700 });
  await expectAccessible(page);
  await type(page, "Merge with pattern", "1");
  await button(page, "Merge").click();
  await expectNumbers(page, [3]);

  await page.reload();
  await button(page, "Undo").click();
  await expectNumbers(page, [1, 3]);
  await expectErrors(page, 90);
  await expect(pastRuns(page)).toHaveCount(1);
  await button(page, "Fit the rest").click();
  await expectNumbers(page, [1, 3, 4]);
  await expectErrors(page, 10);
  await expect(field(page, "Name of pattern 3")).toHaveValue("Clerks");
  await expect(page.getByTestId("loose-names")).toBeHidden();
  expect(JSON.parse(await take(page)).revision).toMatchObject({ numbers: [1, 3, 4], edits: 2 });
  await page.goBack();
  await expectNumbers(page, [1, 3]);
});

test("a later file is reviewed, fitted from this quarter's patterns, and compared", async ({ page, server }) => {
  await analyse(page, server);
  await type(page, "Name of pattern 1", "Staff");
  const exceptions = page.getByTestId("exceptions");
  await button(page, "List the exceptions").click();
  await expect(exceptions).toContainText("There are no exceptions");
  await choose(page, "Check a later file…", "q2.csv", grants(6, 66, "u12,<b>root\n"));
  await expect(exceptions.getByRole("region", { name: "By row" })).toContainText(/u12<b>root.*0 of 29 others in pattern 1: Staff/);
  expect(String(await download(page, "Download all (CSV)"))).toContain("u12,<b>root,missed");

  await button(page, "Fit that file, starting from these patterns").click();
  await expect(page.getByTestId("result")).toContainText("3 stayed");
  await expect(field(page, "Name of pattern 1")).toHaveValue("Staff");
  await button(pastRuns(page).last(), "Compare").click();
  await expect(page.getByTestId("changes")).toContainText("6 members joined one, and 6 left");
  await expect(page.getByTestId("changes").getByRole("row", { name: /Staff/ })).toContainText(/u60 · u61 · u62.*u0 · u1 · u2/);
  await expectAccessible(page);
});

test("limits and a start come from the form or the address, and reach a job", async ({ page, server }) => {
  await analyse(page, server, "&least_rows=11&apart=a0,a1&apart=b0,b1");
  await expect(field(page, "Columns to keep apart")).toHaveValue("a0,a1; b0,b1");
  await expectErrors(page, 60);
  await button(page, "Share").click();
  const id = (await createLink(page)).split("/").pop();
  await button(page, "Close").click();

  await choose(page, "Start from a result or a CSV…", "mine.csv", "pattern,label\n7: Mine,c0\n7,c1\n7,c2\n7,c3\n");
  await expect(page.getByTestId("start")).toContainText("mine.csv");
  await type(page, "Least rows per pattern", "");
  await type(page, "Columns to keep apart", "");
  await type(page, "Most patterns per row", "1");
  await expect(page).toHaveURL(/most_per_row=1/);
  await page.reload();
  await runOnServer(page);
  await expectNumbers(page, [7, 8, 9]);
  await expect(field(page, "Name of pattern 7")).toHaveValue("Mine");

  await page.goto(`${server.url}/?network=matrix&rank=3&start=${id}&keep=1`);
  await upload(page, "q2.csv", grants(6, 66));
  await decompose(page);
  await expect(button(card(page, 1), "Keep")).toHaveAttribute("aria-pressed", "true");
});

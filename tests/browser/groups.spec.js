// What goes together, how sure that is, and the other question.
import { button, decompose, expect, expectAccessible, field, take, test, type, upload } from "./fixtures.js";

/** Three kinds of reader with their own books, unless `mixed`. A few of the first kind also have a series. */
function loans(mixed = false) {
  let state = 1;
  const chance = (share) => (state = (state * 48271) % 2147483647) / 2147483647 < share;
  const rows = ["reader,book"];
  for (let reader = 0; reader < 900; reader++) {
    for (let book = 0; book < 90; book++) {
      const taste = mixed ? 0.4 : reader % 3 === book % 3 ? 1 : 0.12;
      if (chance((taste * (0.2 + (reader % 7) / 9)) / Math.sqrt(1 + book / 3))) rows.push(`reader-${reader},book-${book}`);
    }
    for (const volume of ["saga I", "saga II", "saga III"]) {
      if (chance(reader % 30 === 0 && !mixed ? 0.95 : 0.01)) rows.push(`reader-${reader},${volume}`);
    }
  }
  return rows.join("\n");
}

async function analyse(page, url, text) {
  await page.goto(url);
  await upload(page, "loans.csv", text);
  await decompose(page);
  return page.getByTestId("verdict");
}

test.use({ bypassCSP: true });

test("with nothing set, groups say how sure they are, and the other question is one click away", async ({ page, server }) => {
  const verdict = await analyse(page, server.url, loans());
  await expect(verdict).toContainText(/^3 patterns and 1 finer one beat chance in your [\d,]+ events, typically with 2\.\d times/);
  await expect(page.getByTestId("pattern").first()).toContainText(/2\.\d times what the totals predictCame back in 10 of 10 resamples/);
  await page.getByTestId("finer").getByText("1 finer pattern within pattern").click();
  const saga = page.getByTestId("finer").getByTestId("pattern");
  await expect(saga).toContainText(/Within pattern \d: \d+ of its \d+ readers/);
  await expect(saga).toContainText("saga II");
  await expectAccessible(page);
  const { groups } = JSON.parse(await take(page));
  expect(groups.found.map((group) => group.returns)).toEqual([10, 10, 10, 10]);

  await button(page, "Rebuild every cell instead").click();
  await expect(page.getByTestId("aim")).toContainText("which network rebuilds every cell");
  await expect(field(page, "Question")).toHaveValue("rebuild");
  await page.goBack();
  await expect(page.getByTestId("aim")).toContainText("what goes together");
  await page.reload();
  await expect(verdict).toContainText("3 patterns and 1 finer one beat chance");
  await expect(field(page, "Question")).toHaveValue("auto");
});

test("mere totals give no pattern, and a warning when they are rebuilt", async ({ page, server }) => {
  const verdict = await analyse(page, server.url, loans(true));
  await expect(verdict).toContainText("Nothing beats chance");
  await expect(page.getByTestId("common")).toContainText(/book: book-\d \(\d+%\)/);
  await expect(page.getByTestId("pattern")).toHaveCount(0);
  await type(page, "Rank", "3");
  await expect(field(page, "Question")).toHaveValue("rebuild");
  await decompose(page);
  await expect(page.getByTestId("warning")).toContainText("only show what is common");
  await button(page, "Find what goes together instead").click();
  await expect(verdict).toContainText("Nothing beats chance");
});

test("an address names the aim, and one that does not keeps its meaning", async ({ page, server }) => {
  await expect(await analyse(page, `${server.url}/?aim=groups&rank=2`, loans())).toContainText(/^2 patterns beat chance/);
  expect(new URL(page.url()).search).toBe("?aim=groups&rank=2");
  for (const query of ["network=auto&rank=auto&weight=auto", "sample=les-miserables"]) {
    await page.goto(`${server.url}/?${query}`);
    await expect(field(page, "Question")).toHaveValue("rebuild");
  }
  await field(page, "Question").selectOption("groups");
  await expect(field(page, "Weight")).toHaveValue("auto");
  await page.goto(`${server.url}/?aim=glory`);
  await expect(page.getByText("“aim=glory” cannot be used")).toBeVisible();
});

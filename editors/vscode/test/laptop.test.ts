// Verdicts, pictures and tests on a screen of 1366 × 768, with default settings.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import type { Locator } from "playwright-core";
import { inTour } from "./support/tour";

async function boxOf(part: Locator) {
  const box = await part.boundingBox();
  assert.ok(box);
  return { ...box, right: box.x + box.width, bottom: box.y + box.height };
}

test("on a laptop", async (t) => {
  await inTour(async (workbench, home) => {
    const { page, panel } = workbench;
    const editor = page.locator(".editor-instance .monaco-editor").first();

    await t.test("every verdict of the tour can be read, beside the Explorer and the picture", async () => {
      const [frame, lenses] = [await boxOf(editor), await editor.locator(".codelens-decoration").all()];
      assert.equal(await workbench.read("status"), `Ordo: ${lenses.length} answered`);
      for (const lens of lenses) {
        assert.match((await lens.textContent()) ?? "", /^[✓✗=]/);
        const box = await boxOf(lens.locator("a").first());
        assert.ok(frame.y <= box.y && box.bottom <= frame.bottom && box.right <= frame.right, JSON.stringify(box));
      }
    });

    await t.test("a for shows a row of signs, and a table on hover", async () => {
      await workbench.clickLens("✓ ✗ ✗ for n = 3..5");
      const rows = page.locator(".monaco-hover:not(.hidden) tbody tr");
      await rows.first().waitFor();
      assert.match((await rows.allTextContents()).join(), /^\s*3\s+✓ true\s+x = .*,\s*5\s+✗ false\s*$/s);
      await page.keyboard.press("Escape");
    });

    await t.test("a click on an element leads to its declaration, and the picture stays", async () => {
      await workbench.goTo(10, 1);
      await workbench.seeDrawn("check Kite |= triangle");
      await panel.getByRole("button", { name: "Go to tail" }).click();
      await page.getByText("Ln 2, Col 48 (4 selected)").waitFor();
      await panel.getByRole("button", { name: "Go to d" }).click();
      await page.getByText("Ln 2, Col 35 (1 selected)").waitFor();
      await workbench.seeDrawn("check Kite |= triangle");
    });

    await t.test("the picture is saved in the format of its ending", async () => {
      await panel.getByRole("button", { name: "Save…" }).click();
      const input = page.locator(".quick-input-box input");
      await workbench.until("the dialog", async () => (await input.inputValue()).endsWith("tour-line-10.svg"));
      await input.fill(home.path("project/kite.tex"));
      await input.press("Enter");
      const saved = () =>
        existsSync(home.path("project/kite.tex")) ? readFileSync(home.path("project/kite.tex"), "utf8") : "";
      await workbench.until("the file", () => saved().includes("\\end{tikzpicture}"));
    });

    await t.test("a picture of 200 vertices zooms until its labels can be read, and pans", async () => {
      home.write("project/large.ordo", "graph G = grid(10, 20)");
      await workbench.open("large.ordo");
      await workbench.seeDrawn("<title>graph G</title>");
      const element = panel.getByRole("button", { name: "Go to 110", exact: true });
      assert.ok((await boxOf(element)).height < 14);
      await panel.getByRole("button", { name: "Actual size" }).click();
      await panel.getByRole("button", { name: "Zoom in" }).click();
      const [before, view] = [await boxOf(element), await boxOf(panel.locator("main"))];
      assert.equal(Math.round(before.height), 35);
      await page.mouse.move(view.x + 200, view.y + 200);
      await page.mouse.down();
      await page.mouse.move(view.x + 100, view.y + 200, { steps: 4 });
      await page.mouse.up();
      assert.equal(Math.round(before.x - (await boxOf(element)).x), 100);
      await panel.getByRole("button", { name: "Fit" }).click();
      assert.ok((await boxOf(panel.locator("img"))).right <= view.right);
    });

    await t.test("each kind of verdict has its own colour and mark, also on the scroll bar", async () => {
      home.write(
        "project/kinds.ordo",
        "check path(2) |= true",
        "check path(2) |= false",
        "count x where path(2) |= true",
        "count X where path(2) |= true",
        "assert path(3) |= forall x. exists>=2 y. E(x, y)",
        "",
      );
      home.configureWorkspace({ "ordo.engine": "local" });
      await workbench.open("kinds.ordo");
      await workbench.see("status", "Ordo: 3 answered, 1 failed, 1 unknown");
      await workbench.until("five colours", async () => (await workbench.verdictColours()).size === 5);
      const icons = () =>
        editor
          .locator(".glyph-margin-widgets > div")
          .evaluateAll((all) =>
            all.map((it) => getComputedStyle(it).backgroundImage + getComputedStyle(it, "::before").content),
          );
      await workbench.until("five marks", async () => new Set(await icons()).size === 5);
      const ruler = () =>
        editor.locator("canvas.decorationsOverviewRuler").evaluate((canvas: HTMLCanvasElement) => {
          const pixels = Array.from(canvas.getContext("2d")?.getImageData(3, 0, 1, canvas.height).data ?? []);
          return pixels.flatMap((_, at) => (at % 4 === 0 ? [`rgb(${pixels.slice(at, at + 3).join(", ")})`] : []));
        });
      const colours = [...(await workbench.verdictColours()).keys()];
      await workbench.until("them on the scroll bar", async () => {
        const shown = await ruler();
        return colours.every((it) => shown.includes(it));
      });
    });

    await t.test("a failed assert is explained once, after its verdict", async () => {
      await workbench.clickLens("✗ false", 1);
      await workbench.see("hover", "engine: local");
      const hover = await workbench.read("hover");
      assert.equal(hover.split("its body holds just for").length, 2, hover);
      assert.ok(!hover.includes("`") && hover.indexOf("✗ false") < hover.indexOf("its body"), hover);
      await page.keyboard.press("Escape");
    });

    await t.test("the Testing view has the tests of all files, and runs those of a closed one", async () => {
      const row = (hasText: string) => page.locator(".test-explorer-tree .monaco-list-row", { hasText });
      home.configureWorkspace({});
      await workbench.see("status", "Ordo: 4 answered, 1 failed");
      home.write(
        "project/more/closed.ordo",
        "count x where path(2) |= true expect 3",
        "check path(2) |= true",
        "verify true on graphs",
      );
      await page.getByRole("tab", { name: /^Testing/ }).click();
      await workbench.see("tests", "more/closed.ordo");
      await page
        .getByRole("button", { name: /^Run Tests/ })
        .first()
        .click();
      await page.getByText("3/5").waitFor();
      await row("more/closed.ordo").locator(".monaco-tl-twistie").click();
      await workbench.see("tests", /expect 3\s*= 2 · expected 3/);
      await row("verify true on graphs").locator(".codicon-testing-passed-icon").waitFor();
      await workbench.seeNo("tests", "check path(2)");
    });

    await t.test("an edit takes a test's tick away, and a save brings it back", async () => {
      await workbench.command("View: Show Explorer");
      await workbench.open("tour.ordo");
      const ticks = editor.locator(".codicon-testing-passed-icon");
      await workbench.goTo(13, 1);
      await ticks.first().waitFor();
      await workbench.goTo(2, 13);
      await page.keyboard.type(" a -- tail");
      await editor.locator(".codicon-testing-skipped-icon").waitFor();
      await workbench.seeNo("lenses", "✗ false");
      await page.keyboard.press("Control+S");
      await editor.locator(".codicon-testing-skipped-icon").waitFor({ state: "detached" });
      await ticks.first().waitFor();
    });

    await t.test("the walkthrough opens the tour", async () => {
      await workbench.command("Ordo: Get Started");
      await page.getByRole("button", { name: "Open the Tour", exact: true }).waitFor();
      await page.getByRole("button", { name: "Open the Tour", exact: true }).click();
      await page
        .locator('.monaco-editor[data-uri^="untitled:"] .codelens-decoration', { hasText: "✓" })
        .first()
        .waitFor();
    });
  });
});

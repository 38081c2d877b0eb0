// Lenses, the side panel, symbol input and LaTeX.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Home } from "./support/home";
import { inWorkbench } from "./support/workbench";

test("seeing why", async (t) => {
  const home = new Home();
  home.install("bin/ordo");
  home.write(
    "project/a.ordo",
    'graph G { a -- b -- "<b>c</b>" }',
    "check G |= forall x. exists y. E(x, y)",
    "check G |= exists middle. exists>=2 y. E(middle, y)",
    "",
  );
  const settings = { "ordo.run": "save", "[ordo]": { "editor.formatOnSave": true }, "files.autoSave": "off" };

  await inWorkbench(home, { file: "a.ordo", settings }, async (workbench) => {
    const { keyboard } = workbench.page;

    await t.test("a lens runs its command, and another explains it", async () => {
      await workbench.see("lenses", /Run\s*\|\s*Explain\s*\|\s*Draw/);
      await workbench.clickLens("Run", 1);
      await workbench.see("status", "Ordo: 1 answered, 1 waiting");
      await workbench.clickLens("Explain");
      await workbench.see("hover", "it has no exception");
      await keyboard.press("Escape");
    });

    await t.test("the panel follows the cursor", async () => {
      await workbench.goTo(1, 1);
      await workbench.command("Ordo: Show Picture");
      await workbench.seeDrawn("<title>graph G</title>");
      await workbench.seeDrawn("&lt;b&gt;c&lt;/b&gt;");
      await workbench.clickLens("Draw", 1);
      await workbench.seeDrawn("middle = b");
      const image = workbench.panel.locator("img");
      assert.ok((await image.boundingBox())?.width);
      const policy = workbench.panel.locator('meta[http-equiv="Content-Security-Policy"]');
      assert.match(
        (await policy.getAttribute("content")) ?? "",
        /^default-src 'none'; img-src data:(; \S+ 'nonce-\w+'){2}$/,
      );
    });

    await t.test("an edit takes the witness away, and saving formats and brings it back", async () => {
      await keyboard.press("End");
      await keyboard.type("   & true ");
      await workbench.seeDrawn("No current result");
      await keyboard.press("Control+s");
      await workbench.seeDrawn("middle = b");
      assert.match(readFileSync(home.path("project/a.ordo"), "utf8"), /y\) & true\n$/);
    });

    await t.test("abbreviations become symbols, as they are typed or from the list", async () => {
      await keyboard.press("Control+End");
      for (const [typed, shown] of [
        ["formula \\phi ", "formula φ"],
        ["= \\emptyset ", "φ = ∅"],
        ["= V \\cap ", "V ∩"],
        ["V \\cup ", "V ∪"],
        ["V \\setminus ", "V ∖"],
        ["V \\Rightarrow ", "V ⇒"],
        ["true \\Leftrightarrow ", "true ⇔"],
        ["\\forall ", "⇔ ∀"],
      ] as const) {
        await keyboard.type(typed);
        await workbench.see("editor", shown);
      }
      await keyboard.type("x. \\bo");
      await workbench.see("suggestions", "\\bot");
      await keyboard.press("Tab");
      await workbench.see("editor", "∀ x. ⊥");
    });

    await t.test("a formula is copied as LaTeX", async () => {
      await workbench.command("Ordo: Copy as LaTeX");
      await workbench.until("LaTeX on the clipboard", async () => {
        return (await workbench.page.evaluate<string>("navigator.clipboard.readText()")).includes("\\forall x");
      });
    });

    await t.test("Enter ends a doc comment, unless it splits one", async () => {
      await keyboard.type("\n/// Two lines");
      for (let left = 0; left < 5; left++) await keyboard.press("ArrowLeft");
      // VS Code applies its rules for Enter only once it has coloured the lines above.
      await workbench.until("the comment to go on", async () => {
        await keyboard.press("Enter");
        await workbench.see("editor", /^(\/\/\/ )?lines$/m);
        if ((await workbench.read("editor")).includes("/// lines")) return true;
        await keyboard.press("Backspace");
        await workbench.see("editor", "/// Two lines");
        return false;
      });
      await keyboard.press("End");
      await keyboard.type("\nformula g = true");
      await workbench.see("editor", /^formula g = true\s*FO · rank 0/m);
    });

    await t.test("a refused command says why", async () => {
      await workbench.command("Ordo: Open Whole Result");
      await workbench.see("notifications", "there is no command or structure on this line");
    });
  });
});

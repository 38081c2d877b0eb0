// A workspace that is opened through a link, and a file that does not exist yet.

import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { Home } from "./support/home";
import { inWorkbench } from "./support/workbench";

test("names", async (t) => {
  const home = new Home();
  home.install("bin/ordo");
  home.write("real/lib.ordo", "graph Path = path(4)");
  home.write("real/main.ordo", 'import "lib.ordo"', "count x where Path |= true");
  home.write("real/ring.ordo", "graph Ring = cycle(5)");
  symlinkSync("real", home.path("project"));

  await inWorkbench(home, { file: "main.ordo" }, async (workbench) => {
    const { page } = workbench;

    await t.test("a definition opens the file of the workspace, and a rename edits that", async () => {
      await workbench.see("editor", "= 4");
      await workbench.goTo(2, 16);
      await page.keyboard.press("F12");
      await workbench.see("tab", "lib.ordo");
      await page.getByText("Ln 1, Col 7").waitFor();
      await workbench.goTo(1, 1);
      await page.keyboard.insertText("// moved\n");
      await workbench.see("editor", "// moved");
      await workbench.open("lib.ordo");
      await workbench.see("editor", "// moved");
      assert.equal(await page.locator(".tab", { hasText: "lib.ordo" }).count(), 1);

      await workbench.open("main.ordo");
      await workbench.goTo(2, 16);
      await page.keyboard.press("F2");
      await page.locator(".rename-box input").fill("Line");
      await page.keyboard.press("Enter");
      await workbench.see("editor", "where Line");
      await workbench.command("Save All Files");
      const saved = () => readFileSync(home.path("real/lib.ordo"), "utf8");
      await workbench.until("the renamed graph", () => saved() === "// moved\ngraph Line = path(4)");
    });

    await t.test("an untitled file with a path imports its neighbours", async () => {
      await workbench.openUntitled(home.path("project/new.ordo"));
      await page.keyboard.insertText('import "ring.ordo" count x y where Ring |= true');
      await workbench.command("Ordo: Run File");
      await workbench.see("editor", "= 25");
    });
  });
});

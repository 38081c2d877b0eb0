// A day's work with the real server.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Home } from "./support/home";
import { inWorkbench } from "./support/workbench";

test("editing", async (t) => {
  const home = new Home();
  home.install("bin/ordo");
  home.write(
    "project/house.ordo",
    "graph House { a -- b -- c -- d -- a  c -- roof -- d }",
    "formula triangle = ∃x y z. E(x, y) ∧ E(y, z) ∧ E(z, x) ∨ ⊥",
    "check House ⊨ triangel",
  );
  home.write("project/long.ordo", "graph G = path(1)", "check G |= exists first_vertex second_vertex. true");

  await inWorkbench(home, { file: "house.ordo" }, async (workbench) => {
    const { page } = workbench;

    await t.test("open, see an error, fix it, hover, save, see the verdict", async () => {
      await workbench.see("editor", "FO · rank 3");
      await page.locator(".squiggly-error").waitFor();
      assert.equal(await page.locator(".unicode-highlight").count(), 0);

      await workbench.goTo(3, 23);
      await page.keyboard.press("Control+Backspace");
      await page.keyboard.type("triangle");
      await page.locator(".squiggly-error").waitFor({ state: "detached" });
      await workbench.see("status", "Ordo: 1 waiting");

      await workbench.goTo(3, 17);
      await workbench.command("Show or Focus Hover");
      await workbench.see("hover", "quantifier rank 3");
      await page.keyboard.press("Escape");

      await page.keyboard.press("Control+S");
      await workbench.see("editor", /triangle\s*✓ true · x = /);
      await workbench.see("status", "Ordo: 1 answered");
    });

    await t.test("an edit removes the verdict that depends on it", async () => {
      await workbench.goTo(3, 15);
      await page.keyboard.type("!");
      await workbench.seeNo("editor", "✓ true");
      await page.keyboard.press("Control+S");
      await workbench.see("editor", "✗ false");
    });

    await t.test("a long verdict is not cut off", async () => {
      await workbench.open("long.ordo");
      await workbench.see("editor", /✓ true · first_vertex = \d, second_vertex = \d/);
    });
  });
});

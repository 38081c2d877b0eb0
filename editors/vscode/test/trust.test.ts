// A folder that the user has not trusted.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { Home } from "./support/home";
import { inWorkbench } from "./support/workbench";

test("an untrusted workspace neither chooses the binary nor runs anything unasked", async () => {
  const home = new Home();
  home.install("bin/ordo");
  home.writeProgram("project/own-ordo", "#!/bin/sh", ': > "$HOME/was-run"', 'exec ordo "$@"');
  home.configureWorkspace({ "ordo.server.path": home.path("project/own-ordo"), "ordo.run": "open" });
  home.write("project/a.ordo", "graph G = path(3)", "check G |= true", "check G |= false");

  await inWorkbench(home, { file: "a.ordo", untrusted: true }, async (workbench) => {
    await workbench.see("status", "Ordo: 2 waiting");
    await workbench.goTo(3, 1);
    await workbench.page.keyboard.press("Control+S");
    await workbench.command("Ordo: Run Command at Cursor");
    await workbench.see("editor", "✗ false");
    await workbench.see("status", "Ordo: 1 answered, 1 waiting");
    assert.equal(existsSync(home.path("was-run")), false);

    await workbench.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).click();
    await workbench.page.getByRole("button", { name: /^Trust\b/ }).first().click();
    await workbench.until("the workspace's binary to run", () => existsSync(home.path("was-run")));
  });
});

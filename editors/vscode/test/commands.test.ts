// Running by hand, stopping and restarting.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { Home } from "./support/home";
import { inWorkbench } from "./support/workbench";

test("commands", async (t) => {
  const home = new Home();
  home.install("real/ordo");
  home.writeProgram("bin/ordo", "#!/bin/sh", 'echo $$ > "$HOME/pid"', 'exec "$HOME/real/ordo" "$@"');
  const serverPid = () => Number(readFileSync(home.path("pid"), "utf8"));
  home.write("project/quick.ordo", "graph G = path(3)", "check G |= true", "assert G |= false");
  home.write("project/slow.ordo", "graph G = path(60)", "count X Y where G |= forall x. x in X | x in Y");
  home.configureWorkspace({});
  const settings = { "ordo.run": "manual", "ordo.engine": "reference", "ordo.timeout": 600 };

  await inWorkbench(home, { file: "quick.ordo", settings }, async (workbench) => {
    await t.test("run one command, then the whole file", async () => {
      await workbench.see("status", "Ordo: 2 waiting");
      await workbench.goTo(2, 1);
      await workbench.command("Ordo: Run Command at Cursor");
      await workbench.see("editor", "✓ true");
      await workbench.see("status", "Ordo: 1 answered, 1 waiting");
      await workbench.command("Ordo: Run File");
      await workbench.see("status", "Ordo: 1 answered, 1 failed");
    });

    await t.test("restart replaces the server", async () => {
      const old = serverPid();
      await workbench.command("Ordo: Restart Server");
      await workbench.see("status", "Ordo: 2 waiting");
      await workbench.seeNo("editor", "✓ true");
      await workbench.until("the old server to end", () => !existsSync(`/proc/${old}`));
      await workbench.clickStatus();
      await workbench.see("editor", "✓ true");
      assert.equal(await workbench.read("notifications"), "");
    });

    await t.test("a killed server takes its verdicts with it", async () => {
      process.kill(serverPid(), "SIGKILL");
      await workbench.see("notifications", "was killed by SIGKILL");
      await workbench.see("status", "Ordo: no server");
      await workbench.seeNo("editor", "✓ true");
      await workbench.seeNo("lenses", "✓ true");
      await workbench.page.getByRole("button", { name: "Restart", exact: true }).click();
      await workbench.see("status", "Ordo: 2 waiting");
    });

    await t.test("stop a slow run", async () => {
      await workbench.open("slow.ordo");
      await workbench.command("Ordo: Run File");
      await workbench.see("editor", "… running");
      await workbench.see("status", "Ordo: 1 running");
      await workbench.see("lenses", /^… running · \d+ s\s*\|\s*Stop/);
      await workbench.command("Ordo: Stop All Runs");
      await workbench.seeNo("editor", "running");
      await workbench.seeNo("status", "running");
    });

    await t.test("a changed setting applies without a restart", async () => {
      const before = serverPid();
      home.configureWorkspace({ "ordo.timeout": 1, "window.title": "settings read" });
      await workbench.until("VS Code to read the settings", async () => {
        return (await workbench.page.title()).includes("settings read");
      });
      await workbench.command("Ordo: Run File");
      await workbench.see("editor", "? out of time");
      await workbench.see("status", "Ordo: 1 unknown");
      assert.equal(serverPid(), before);
    });
  });
});

// What the user is told when the binary is missing or broken.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Home } from "./support/home";
import { inWorkbench } from "./support/workbench";

const answersVersion = '[ "$1" = --version ] && echo ordo 0.1.0 && exit';

const brokenPrograms = {
  "exited with status 127: libm.so is missing": ["#!/bin/sh", "echo libm.so is missing >&2", "exit 127"],
  'is not Ordo: --version printed "other 2.0"': ["#!/bin/sh", "echo other 2.0"],
  "needs an interpreter or loader that is missing": ["#!/no/such/shell"],
  "exited with status 3: see [this] (command:ordo.stop)": [
    "#!/bin/sh",
    answersVersion,
    "echo 'see [this](command:ordo.stop)' >&2",
    "exit 3",
  ],
};

test("finding the binary", async (t) => {
  const home = new Home();
  home.write("project/a.ordo", "graph G = path(3)", "check G |= true");
  home.configureWorkspace({});

  await inWorkbench(home, { file: "a.ordo" }, async (workbench) => {
    const restart = async () => {
      await workbench.command("Notifications: Clear All Notifications");
      await workbench.seeNo("notifications", /./);
      await workbench.command("Ordo: Restart Server");
    };

    await t.test("a missing binary: every attempt is listed", async () => {
      await workbench.see("notifications", /bundled: \S+\/server\/ordo does not exist/);
      await workbench.see("notifications", "PATH: no folder holds ordo");
      await workbench.see("notifications", `Cargo: ${home.path(".cargo/bin/ordo")} does not exist`);
      await workbench.see("status", "Ordo: no server");
    });

    for (const [cause, program] of Object.entries(brokenPrograms)) {
      await t.test(`a binary that ${cause}`, async () => {
        home.writeProgram("bin/ordo", ...program);
        await restart();
        await workbench.see("notifications", `${home.path("bin/ordo")} ${cause}`);
        assert.doesNotMatch(await workbench.read("notifications"), /client|connection/i);
      });
    }

    await t.test("a restart gets past a server that hangs, and a broken binary does not hide a good one", async () => {
      home.writeProgram("bin/ordo", "#!/bin/sh", answersVersion, "while read -r line; do :; done");
      await restart();
      await workbench.see("status", "Ordo: starting");
      home.writeProgram("bin/ordo", "#!/bin/sh", "exit 1");
      home.install(".cargo/bin/ordo");
      await restart();
      await workbench.see("editor", "✓ true");
    });

    await t.test("a configured binary is the only one tried", async () => {
      home.configureWorkspace({ "ordo.server.path": "~/project/a.ordo" });
      await workbench.see("notifications", `ordo.server.path: ${home.path("project/a.ordo")} is not executable`);
      await workbench.seeNo("editor", "✓ true");
      home.configureWorkspace({ "ordo.server.path": "../.cargo/bin/ordo" });
      await workbench.see("notifications", "is not an absolute path");
      home.install("a folder/ordo");
      home.configureWorkspace({ "ordo.server.path": "~/a folder/ordo" });
      await workbench.see("editor", "✓ true");
    });
  });
});

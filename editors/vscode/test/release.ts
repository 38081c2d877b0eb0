// The extension of a release, on a machine that has no other Ordo. Run it through release/check.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fromEnvironment, Home } from "./support/home";
import { inWorkbench } from "./support/workbench";

test("the bundled server runs the tour", async () => {
  const home = new Home();
  home.write("project/tour.ordo", readFileSync(join(__dirname, "../../../examples/tour.ordo"), "utf8"));
  await inWorkbench(home, { file: "tour.ordo", vsix: fromEnvironment("ORDO_TEST_VSIX") }, async (workbench) => {
    await workbench.see("status", /^Ordo: \d+ answered$/);
    await workbench.see("editor", "✓ proved for every size");
  });
});

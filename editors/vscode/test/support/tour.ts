// The tour on a laptop's screen: default settings, with the Explorer and the picture open.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Home } from "./home";
import { inWorkbench, type Workbench } from "./workbench";

const tour = readFileSync(join(__dirname, "../../../../examples/tour.ordo"), "utf8");

const laptop = { width: 1366, height: 768 };

export async function inTour(steps: (workbench: Workbench, home: Home) => Promise<void>): Promise<void> {
  const home = new Home();
  home.install("bin/ordo");
  home.write("project/tour.ordo", tour);
  await inWorkbench(home, { file: "tour.ordo", viewport: laptop }, async (workbench) => {
    await workbench.see("status", /^Ordo: \d+ answered$/);
    // The arrow keys leave the view at the top of the file.
    await workbench.goTo(1, 1);
    const line = tour.split("\n").findIndex((it) => it.startsWith("minimize"));
    for (let step = 0; step < line; step++) await workbench.page.keyboard.press("ArrowDown");
    await workbench.command("Ordo: Show Picture");
    await workbench.seeDrawn("X = ");
    await workbench.page.mouse.move(0, 0);
    await workbench.seeNo("lenses", "running");
    await workbench.see("lenses", "✓ proved");
    await steps(workbench, home);
  });
}

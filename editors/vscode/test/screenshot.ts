// Takes the picture of the tour that the README shows. Run it through editors/screenshot.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Home } from "./support/home";
import { inWorkbench } from "./support/workbench";

const repository = join(__dirname, "../../..");
const tour = readFileSync(join(repository, "examples/tour.ordo"), "utf8");

const settings = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.activityBar.location": "hidden",
  "workbench.colorCustomizations": { "editorInlayHint.foreground": "#e8e8e8", "editorInlayHint.background": "#264f78" },
  "breadcrumbs.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.fontSize": 14,
  "editor.lineHeight": 20,
  "editor.inlayHints.padding": true,
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.renderLineHighlight": "none",
  "editor.scrollBeyondLastLine": false,
};

const home = new Home();
home.install("bin/ordo");
home.write("project/tour.ordo", tour);

const options = { file: "tour.ordo", settings, viewport: { width: 1560, height: 860 }, scale: 1.25 };
void inWorkbench(home, options, async (workbench) => {
  await workbench.command("View: Close Primary Side Bar");
  await workbench.see("status", /^Ordo: \d+ answered$/);
  await workbench.seeNo("editor", "running");
  const lines = tour.split("\n");
  await workbench.goTo(lines.findIndex((line) => line.startsWith("minimize")) + 1, 1);
  await workbench.command("Ordo: Show Picture");
  await workbench.seeDrawn("X = ");
  const { mouse } = workbench.page;
  await mouse.move(options.viewport.width / 2, 400);
  await mouse.down();
  await mouse.move(1120, 400, { steps: 5 });
  await mouse.up();
  await mouse.move(0, 0);
  await workbench.see("lenses", "Explain");
  await workbench.page.screenshot({ path: join(repository, "docs/images/vscode.png") });
});

// Takes the picture of the tour that the README shows. Run it through editors/screenshot.

import { join } from "node:path";
import { inTour } from "./support/tour";

void inTour(async ({ page }) => {
  await page.screenshot({ path: join(__dirname, "../../../docs/images/vscode.png") });
});

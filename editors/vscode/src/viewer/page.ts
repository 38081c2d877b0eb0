// The page in the side panel. It has no text of the user's: pictures reach it as messages.

import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import style from "./style.css";

/** The picture is an image, in which nothing runs, and the policy admits nothing but that and the page's own code. */
export function page(): string {
  const nonce = randomBytes(16).toString("hex");
  const policy = `default-src 'none'; img-src data:; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <style nonce="${nonce}">${style}</style>
</head>
<body>
  <nav hidden>
    <button id="out" title="Zoom out (−)" aria-label="Zoom out">−</button>
    <button id="actual" title="Actual size (1)" aria-label="Actual size"></button>
    <button id="in" title="Zoom in (+)" aria-label="Zoom in">+</button>
    <button id="fit" title="Show the whole picture (0)">Fit</button>
    <button id="save" title="Save as SVG, TikZ or DOT">Save…</button>
  </nav>
  <p role="status"></p>
  <main tabindex="0" hidden><div id="sheet"><img alt="" draggable="false"><div id="elements"></div></div></main>
  <script nonce="${nonce}">${readFileSync(join(__dirname, "viewer.js"), "utf8")}</script>
</body>
</html>`;
}

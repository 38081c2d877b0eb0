// What the page in the side panel tells the extension. The extension sends it each `Picture`.

import type { Location } from "vscode-languageclient/node";

export type FromViewer = { kind: "ready" } | { kind: "save" } | { kind: "visit"; location: Location };

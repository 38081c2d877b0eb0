// Draws each verdict in its colour: as text after its line, as a shape in the gutter, and on the scroll bar.

import {
  DecorationRangeBehavior,
  Disposable,
  OverviewRulerLane,
  Range,
  ThemeColor,
  Uri,
  window,
  workspace,
} from "vscode";
import type { DecorationOptions, TextEditor, TextEditorDecorationType } from "vscode";
import type { FileVerdicts, State } from "./protocol";

type Shown = Exclude<State, "waiting">;

/** A colour of the manifest, the same for an icon on any background, and the icon's lines on a grid of 16. */
const looks: Record<Shown, [string, string, string]> = {
  running: ["ordo.running", "#8b8b8b", "M3.5 8h.01M8 8h.01M12.5 8h.01"],
  true: ["ordo.true", "#26a148", "M3 8.5l3.5 3.5L13 4.5"],
  false: ["ordo.false", "#b556d9", "M4 4l8 8M12 4l-8 8"],
  value: ["ordo.value", "#2f86e0", "M3.5 5.5h9M3.5 10.5h9"],
  bounded: ["ordo.unknown", "#c98a00", "M2.5 9.5Q5 4 8 8t5.5-1.5"],
  unknown: ["ordo.unknown", "#c98a00", "M5 5.5a3 3 0 1 1 3 3v1M8 13.5h.01"],
  failed: ["ordo.failed", "#e5342b", "M5.5 5.5l5 5M10.5 5.5l-5 5"],
  error: ["ordo.failed", "#e5342b", "M8 4v4.5M8 12h.01"],
};

function decoration(state: Shown): TextEditorDecorationType {
  const [name, colour, lines] = looks[state];
  const isBad = name === "ordo.failed";
  const disc = isBad ? `<circle cx="8" cy="8" r="7.5" fill="${colour}"/>` : "";
  const pen = `fill="none" stroke="${isBad ? "#fff" : colour}" stroke-width="2.2" stroke-linecap="round"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16">${disc}<path d="${lines}" ${pen}/></svg>`;
  return window.createTextEditorDecorationType({
    gutterIconPath: Uri.parse(`data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`),
    overviewRulerColor: new ThemeColor(name),
    overviewRulerLane: isBad ? OverviewRulerLane.Full : OverviewRulerLane.Left,
    rangeBehavior: DecorationRangeBehavior.OpenOpen,
    after: { color: new ThemeColor(name), fontWeight: isBad ? "bold" : undefined, margin: "0 0 0 2ch" },
  });
}

export class Marks implements Disposable {
  private readonly files = new Map<string, FileVerdicts>();
  private readonly types = new Map((Object.keys(looks) as Shown[]).map((state) => [state, decoration(state)]));
  private readonly subscriptions = Disposable.from(
    ...this.types.values(),
    window.onDidChangeVisibleTextEditors(() => {
      this.draw();
    }),
    // A change of language arrives as a close and an open.
    workspace.onDidCloseTextDocument(({ uri }) => {
      if (this.files.delete(uri.toString())) this.draw(uri.toString());
    }),
  );

  set(verdicts: FileVerdicts): void {
    const file = Uri.parse(verdicts.uri).toString();
    this.files.set(file, verdicts);
    this.draw(file);
  }

  clear(): void {
    this.files.clear();
    this.draw();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private draw(only?: string): void {
    for (const editor of window.visibleTextEditors) {
      if (only === undefined || editor.document.uri.toString() === only) this.drawIn(editor);
    }
  }

  private drawIn(editor: TextEditor): void {
    const { document } = editor;
    const verdicts = this.files.get(document.uri.toString());
    // The server has yet to see the last edit, and will report again.
    if (verdicts && verdicts.version !== document.version) return;
    for (const [shown, type] of this.types) {
      const own = verdicts?.commands.filter(({ state }) => state === shown) ?? [];
      const options = own.map(({ range, label }): DecorationOptions => {
        const { end } = document.lineAt(range.start.line).range;
        return { range: new Range(end, end), renderOptions: { after: { contentText: label } } };
      });
      editor.setDecorations(type, options);
    }
  }
}

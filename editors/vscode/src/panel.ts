// The side panel, which shows the structure or result at the cursor. `viewer/` is the page inside it.

import { basename, dirname, join } from "node:path";
import { commands, Disposable, Range, Uri, ViewColumn, window, workspace } from "vscode";
import type { Location } from "vscode-languageclient/node";
import type { TextEditor, WebviewPanel } from "vscode";
import type { Picture } from "./protocol";
import { warnOf, withoutIcons } from "./text";
import type { FromViewer } from "./viewer/messages";
import { page } from "./viewer/page";

/** How long the cursor must rest before the server is asked, in milliseconds. */
const pause = 120;

const invitation = { reason: "Put the cursor on a structure or a command." };

const formats = { SVG: ["svg"], TikZ: ["tex", "tikz"], Graphviz: ["dot", "gv"] };

interface Place {
  file: Uri;
  line: number;
}

export class Panel implements Disposable {
  private panel: WebviewPanel | undefined;
  private place: Place | undefined;
  /** The declaration that a click has led to. The picture stays while the cursor is there. */
  private visited: { file: string; range: Range } | undefined;
  private isVisiting = false;
  private timer: NodeJS.Timeout | undefined;
  /** Counts the requests, so that only the reply to the last is shown. */
  private asked = 0;
  private readonly subscriptions = Disposable.from(
    window.onDidChangeTextEditorSelection(({ textEditor }) => {
      this.follow(textEditor);
    }),
    window.onDidChangeActiveTextEditor((editor) => {
      this.follow(editor);
    }),
    // An edit or a save in any file may change what is shown, through an import.
    workspace.onDidChangeTextDocument(({ document }) => {
      if (document.languageId === "ordo") this.update();
    }),
    workspace.onDidSaveTextDocument(() => {
      this.update();
    }),
  );

  constructor(private readonly ask: (file: Uri, line: number, saveAs?: string) => Promise<Picture | null>) {}

  open(file: Uri, line: number): void {
    this.place = { file, line };
    if (this.panel) {
      this.panel.reveal(undefined, true);
      this.update();
      return;
    }
    const isOnlyGroup = window.tabGroups.all.length === 1;
    const beside = { viewColumn: ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, enableForms: false, localResourceRoots: [] };
    this.panel = window.createWebviewPanel("ordo.picture", "Ordo Picture", beside, options);
    this.panel.onDidDispose(() => (this.panel = undefined));
    this.panel.webview.onDidReceiveMessage((message: FromViewer) => this.hear(message).catch(warnOf));
    this.panel.webview.html = page();
    // Half of a laptop's screen is too little for the text.
    const layout = { orientation: 0, groups: [{ size: 0.64 }, { size: 0.36 }] };
    const opensBelow = workspace.getConfiguration("workbench.editor").get("openSideBySideDirection") === "down";
    if (isOnlyGroup && !opensBelow) void commands.executeCommand("vscode.setEditorLayout", layout);
  }

  /** Asks for the picture anew, if the panel is open. */
  update(): void {
    if (!this.panel) return;
    this.timer ??= setTimeout(() => void this.draw(), pause);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
    this.panel?.dispose();
  }

  private follow(editor: TextEditor | undefined): void {
    if (editor?.document.languageId !== "ordo" || this.isVisiting) return;
    const { uri } = editor.document;
    if (this.visited?.file === uri.toString() && this.visited.range.isEqual(editor.selection)) return;
    this.visited = undefined;
    this.place = { file: uri, line: editor.selection.active.line };
    this.update();
  }

  private async draw(): Promise<void> {
    this.timer = undefined;
    if (!this.place) return;
    const turn = ++this.asked;
    const picture = await this.ask(this.place.file, this.place.line).catch((error: unknown) => ({
      reason: String(error),
    }));
    if (turn === this.asked) await this.panel?.webview.postMessage(picture ?? invitation);
  }

  private async hear(message: FromViewer): Promise<void> {
    if (message.kind === "ready") this.update();
    else if (message.kind === "visit") await this.visit(message.location);
    else if (this.place) await this.save(this.place);
  }

  private async visit({ uri, range: { start, end } }: Location): Promise<void> {
    const file = Uri.parse(uri);
    const range = new Range(start.line, start.character, end.line, end.character);
    const shows = (it: Uri | undefined) =>
      window.visibleTextEditors.find(({ document }) => document.uri.toString() === it?.toString());
    const viewColumn = (shows(file) ?? shows(this.place?.file))?.viewColumn ?? ViewColumn.One;
    this.visited = { file: file.toString(), range };
    this.isVisiting = true;
    try {
      await window.showTextDocument(file, { viewColumn, selection: range, preview: false });
    } finally {
      this.isVisiting = false;
    }
  }

  private async save({ file, line }: Place): Promise<void> {
    const name = `${basename(file.path, ".ordo")}-line-${line + 1}.svg`;
    const defaultUri = file.scheme === "file" ? Uri.file(join(dirname(file.fsPath), name)) : undefined;
    const target = await window.showSaveDialog({
      title: "Save as .svg, .tex (TikZ) or .dot",
      defaultUri,
      filters: formats,
    });
    if (!target) return;
    const picture = (await this.ask(file, line, target.path)) ?? invitation;
    if ("reason" in picture) throw new Error(picture.reason);
    if ("text" in picture) await workspace.fs.writeFile(target, Buffer.from(picture.text));
    window.setStatusBarMessage(withoutIcons(`Saved ${basename(target.path)}`), 3000);
  }
}

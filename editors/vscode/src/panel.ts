// The side panel, which shows the structure or result at the cursor.

import { ColorThemeKind, Disposable, ViewColumn, window, workspace } from "vscode";
import type { TextEditor, Uri, WebviewPanel } from "vscode";
import type { Picture } from "./protocol";

/** How long the cursor must rest before the server is asked, in milliseconds. */
const pause = 120;

const invitation = { reason: "Put the cursor on a structure or a command." };

export class Panel implements Disposable {
  private panel: WebviewPanel | undefined;
  private place: { file: Uri; line: number } | undefined;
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
    window.onDidChangeActiveColorTheme(() => {
      this.update();
    }),
    // An edit or a save in any file may change what is shown, through an import.
    workspace.onDidChangeTextDocument(({ document }) => {
      if (document.languageId === "ordo") this.update();
    }),
    workspace.onDidSaveTextDocument(() => {
      this.update();
    }),
  );

  constructor(private readonly ask: (file: Uri, line: number) => Promise<Picture | null>) {}

  open(file: Uri, line: number): void {
    this.place = { file, line };
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      const beside = { viewColumn: ViewColumn.Beside, preserveFocus: true };
      this.panel = window.createWebviewPanel("ordo.picture", "Ordo Picture", beside, { localResourceRoots: [] });
      this.panel.onDidDispose(() => (this.panel = undefined));
    }
    this.update();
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
    if (editor?.document.languageId !== "ordo") return;
    this.place = { file: editor.document.uri, line: editor.selection.active.line };
    this.update();
  }

  private async draw(): Promise<void> {
    this.timer = undefined;
    if (!this.place) return;
    const turn = ++this.asked;
    const picture = await this.ask(this.place.file, this.place.line).catch((error: unknown) => ({
      reason: String(error),
    }));
    if (this.panel && turn === this.asked) this.panel.webview.html = page(picture ?? invitation);
  }
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** The picture is an image, in which nothing runs, and the policy admits nothing else. */
function page(picture: Picture): string {
  const content =
    "svg" in picture
      ? `<img alt="${escaped(picture.title)}" src="data:image/svg+xml;base64,${Buffer.from(picture.svg).toString("base64")}">`
      : `<p>${escaped(picture.reason)}</p>`;
  const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:">`;
  const isDark = [ColorThemeKind.Dark, ColorThemeKind.HighContrast].includes(window.activeColorTheme.kind);
  const scheme = `<meta name="color-scheme" content="${isDark ? "dark" : "light"}">`;
  return `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">${policy}${scheme}</head><body>${content}</body></html>`;
}

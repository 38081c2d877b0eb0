// The status bar item: the state of the server, and of the commands in the active file.

import { commands, Disposable, StatusBarAlignment, ThemeColor, Uri, window, workspace } from "vscode";
import type { FileStatus } from "./protocol";

type ServerState = { kind: "starting" } | { kind: "ready" } | { kind: "failed"; cause: string };

interface Appearance {
  text: string;
  tooltip: string;
  command: string;
}

const states = ["running", "answered", "failed", "unknown", "waiting"] as const;

export class StatusItem implements Disposable {
  private readonly item = window.createStatusBarItem("status", StatusBarAlignment.Left);
  private readonly files = new Map<string, FileStatus>();
  private server: ServerState = { kind: "starting" };
  private readonly subscriptions = Disposable.from(
    this.item,
    window.onDidChangeActiveTextEditor(() => {
      this.render();
    }),
    // A change of language arrives as a close and an open.
    workspace.onDidOpenTextDocument(() => {
      this.render();
    }),
    workspace.onDidCloseTextDocument(({ uri }) => {
      this.files.delete(uri.toString());
      this.render();
    }),
  );

  constructor() {
    this.item.name = "Ordo";
  }

  setServer(state: ServerState): void {
    this.server = state;
    if (state.kind !== "ready") this.files.clear();
    this.render();
  }

  setFile(status: FileStatus): void {
    this.files.set(Uri.parse(status.uri).toString(), status);
    this.render();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private render(): void {
    const running = [...this.files.values()].some((file) => file.running > 0);
    void commands.executeCommand("setContext", "ordo.running", running);
    const document = window.activeTextEditor?.document;
    if (document?.languageId !== "ordo") {
      this.item.hide();
      return;
    }
    Object.assign(this.item, appearance(this.server, this.files.get(document.uri.toString())));
    this.item.backgroundColor =
      this.server.kind === "failed" ? new ThemeColor("statusBarItem.errorBackground") : undefined;
    this.item.show();
  }
}

function appearance(server: ServerState, file: FileStatus | undefined): Appearance {
  if (server.kind === "starting") {
    return { text: "$(loading~spin) Ordo: starting", tooltip: "Show the log", command: "ordo.showLog" };
  }
  if (server.kind === "failed") {
    return { text: "$(error) Ordo: no server", tooltip: `${server.cause}\nClick to restart.`, command: "ordo.restart" };
  }
  const counts = states.flatMap((state) => (file?.[state] ? [`${file[state]} ${state}`] : []));
  const label = counts.length > 0 ? `Ordo: ${counts.join(", ")}` : "Ordo";
  if (file?.running) return { text: `$(loading~spin) ${label}`, tooltip: "Stop all runs", command: "ordo.stop" };
  return { text: `$(${icon(file)}) ${label}`, tooltip: "Run this file", command: "ordo.runFile" };
}

function icon(file: FileStatus | undefined): string {
  if (file?.failed) return "error";
  if (file?.unknown) return "question";
  return file?.answered && !file.waiting ? "check" : "play";
}

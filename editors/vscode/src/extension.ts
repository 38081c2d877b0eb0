// The entry point: connects VS Code's commands and events to the server.

import { commands, Uri, window, workspace, type ExtensionContext } from "vscode";
import { Server } from "./server";
import { StatusItem } from "./status";

let active: Server | undefined;

export function activate(context: ExtensionContext): void {
  const log = window.createOutputChannel("Ordo", { log: true });
  const status = new StatusItem();
  const server = new Server(context.extensionPath, log, status);
  context.subscriptions.push(
    log,
    status,
    // The button in an editor's title passes that editor's file, which need not be the active one.
    commands.registerCommand("ordo.runFile", async (clicked: unknown) => {
      const file = clicked instanceof Uri ? clicked : window.activeTextEditor?.document.uri;
      if (file) await server.execute("ordo.server.run", file);
    }),
    commands.registerCommand("ordo.runAtCursor", async () => {
      const editor = window.activeTextEditor;
      if (editor) await server.execute("ordo.server.run", editor.document.uri, editor.selection.active.line);
    }),
    commands.registerCommand("ordo.stop", () => server.execute("ordo.server.stop")),
    commands.registerCommand("ordo.restart", () => server.restart()),
    commands.registerCommand("ordo.showLog", () => {
      log.show(true);
    }),
    workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("ordo.server.path")) await server.restart();
      else if (change.affectsConfiguration("ordo")) await server.sendSettings();
    }),
  );
  active = server;
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await active?.close();
}

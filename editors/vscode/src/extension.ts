// The entry point: connects VS Code's commands and events to the server.

import { commands, Uri, window, workspace, type ExtensionContext } from "vscode";
import { Range } from "vscode-languageclient/node";
import tour from "../../../examples/tour.ordo";
import type { ServerCommand } from "./protocol";
import { Server } from "./server";
import { StatusItem } from "./status";

let active: Server | undefined;

export function activate(context: ExtensionContext): void {
  const log = window.createOutputChannel("Ordo", { log: true });
  const status = new StatusItem();
  const server = new Server(context.extensionPath, log, status);
  const atCursor = (name: string, command: ServerCommand) =>
    commands.registerCommand(name, async () => {
      const editor = window.activeTextEditor;
      if (editor) await server.execute(command, editor.document.uri, editor.selection.active.line);
    });
  context.subscriptions.push(
    log,
    status,
    server.marks,
    server.panel,
    server.tests,
    // The button in an editor's title passes that editor's file, which need not be the active one.
    commands.registerCommand("ordo.runFile", async (clicked: unknown) => {
      const file = clicked instanceof Uri ? clicked : window.activeTextEditor?.document.uri;
      if (file) await server.execute("ordo.server.run", file);
    }),
    atCursor("ordo.runAtCursor", "ordo.server.run"),
    atCursor("ordo.explain", "ordo.server.explain"),
    atCursor("ordo.draw", "ordo.server.draw"),
    atCursor("ordo.openWhole", "ordo.server.open"),
    commands.registerCommand("ordo.copyLatex", async () => {
      const editor = window.activeTextEditor;
      if (!editor) return;
      const { start, end } = editor.selection;
      const range = Range.create(start.line, start.character, end.line, end.character);
      await server.execute("ordo.server.latex", editor.document.uri, range);
    }),
    commands.registerCommand("ordo.getStarted", () =>
      commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#start`),
    ),
    commands.registerCommand("ordo.openTour", async () => {
      await window.showTextDocument(await workspace.openTextDocument({ language: "ordo", content: tour }));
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

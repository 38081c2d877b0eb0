// Shows the results of the server's commands in VS Code's own places.

import { commands, env, MarkdownString, Selection, Uri, window } from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import type { Panel } from "./panel";
import { warnOf, withoutIcons } from "./text";

export function display(panel: Panel): Middleware {
  return {
    async provideCodeLenses(document, token, next) {
      const lenses = await next(document, token);
      for (const { command } of lenses ?? []) if (command) command.title = withoutIcons(command.title);
      return lenses;
    },
    async provideHover(document, position, token, next) {
      const hover = await next(document, position, token);
      for (const part of hover?.contents ?? []) if (part instanceof MarkdownString) part.value = roomy(part.value);
      return hover;
    },
    async executeCommand(command, given: unknown[], next): Promise<unknown> {
      const [uri, line] = given;
      const place = typeof uri === "string" && typeof line === "number" && { file: Uri.parse(uri), line };
      if (command === "ordo.server.draw" && place) {
        await moveTo(place.file, place.line);
        panel.open(place.file, place.line);
        return undefined;
      }
      const result: unknown = await Promise.resolve(next(command, given)).catch(warnOf);
      if (["ordo.server.explain", "ordo.server.show"].includes(command) && place && result) {
        await moveTo(place.file, place.line, true);
        await commands.executeCommand("editor.action.showHover");
      } else if (command === "ordo.server.latex" && typeof result === "string") {
        await env.clipboard.writeText(result);
        window.setStatusBarMessage("Copied as LaTeX", 3000);
      }
      return result;
    },
  };
}

/** A hover leaves no room between the columns of a table. */
function roomy(markdown: string): string {
  return markdown.replace(/^\| .*\n\| :-.*(\n\| .*)*/m, (table) => table.replace(/(?<![ -]|\n\|) +\| /g, "&emsp;| "));
}

const keyword = /\b(check|assert|verify|list|count|minimize|maximize|find|distinguish)\b/;

/** Puts the cursor on a line. The hover of a command is that of its first word, where `toCommand` leads. */
async function moveTo(file: Uri, line: number, toCommand = false): Promise<void> {
  const visible = window.visibleTextEditors.find(({ document }) => document.uri.toString() === file.toString());
  const editor = await window.showTextDocument(file, { viewColumn: visible?.viewColumn });
  const { document } = editor;
  while (toCommand && line > 0 && !keyword.test(document.lineAt(line).text)) line--;
  if (!toCommand && editor.selection.active.line === line) return;
  const column = Math.max(document.lineAt(line).text.search(toCommand ? keyword : /\S/), 0);
  editor.selection = new Selection(line, column, line, column);
}

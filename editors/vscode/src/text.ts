// Keeps a path, a name or a program's output from being read as VS Code's markup.

import { window } from "vscode";

/** A notification turns [text](target) into a link. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}

/** A lens or a label turns $(name) into an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function warnOf(error: unknown): void {
  void window.showWarningMessage(withoutLinks(`Ordo: ${messageOf(error)}`));
}

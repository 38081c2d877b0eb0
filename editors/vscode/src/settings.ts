// Reads the user's settings.

import { workspace } from "vscode";

/** The settings that the server receives. Opening or saving an untrusted file must not start a computation. */
export function serverSettings(): Record<string, unknown> {
  const settings = workspace.getConfiguration("ordo");
  return {
    run: workspace.isTrusted ? settings.get("run") : "manual",
    timeout: settings.get("timeout"),
    memory: settings.get("memory"),
    limit: settings.get("limit"),
    engine: settings.get("engine"),
  };
}

/** The manifest restricts this setting, so VS Code leaves out the value of an untrusted workspace. */
export function configuredBinary(): string {
  return workspace.getConfiguration("ordo").get<string | null>("server.path") ?? "";
}

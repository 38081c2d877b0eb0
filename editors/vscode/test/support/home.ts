// A throwaway home folder. Its `bin` is the editor's whole PATH, and its `project` is the workspace.

import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export function fromEnvironment(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set; editors/check sets it`);
  return value;
}

export class Home {
  readonly root = mkdtempSync(join(tmpdir(), "ordo-"));

  /** A path whose folder exists. */
  path(name: string): string {
    const path = join(this.root, name);
    mkdirSync(dirname(path), { recursive: true });
    return path;
  }

  write(name: string, ...lines: string[]): void {
    writeFileSync(this.path(name), lines.join("\n"));
  }

  writeProgram(name: string, ...lines: string[]): void {
    rmSync(this.path(name), { force: true });
    writeFileSync(this.path(name), lines.join("\n"), { mode: 0o700 });
  }

  /** Puts the real server there. */
  install(name: string): void {
    symlinkSync(fromEnvironment("ORDO_TEST_BINARY"), this.path(name));
  }

  configureWorkspace(settings: Record<string, unknown>): void {
    this.write("project/.vscode/settings.json", JSON.stringify(settings));
  }

  remove(): void {
    rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }
}

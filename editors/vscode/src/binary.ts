// Finds an `ordo` binary that works, or says why each place had none.

import { execFile, type ExecFileException } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";

const fileName = process.platform === "win32" ? "ordo.exe" : "ordo";
const probeSeconds = 10;

export type Search = { path: string; version: string } | { failures: string[] };

interface Candidate {
  origin: string;
  path: string | undefined;
}

/** A configured path is the only candidate: falling back would silently run a binary that the user did not choose. */
export async function findBinary(configured: string, extensionFolder: string): Promise<Search> {
  const candidates: Candidate[] = configured
    ? [{ origin: "ordo.server.path", path: /^~[/\\]/.test(configured) ? homedir() + configured.slice(1) : configured }]
    : [
        { origin: "bundled", path: join(extensionFolder, "server", fileName) },
        { origin: "PATH", path: onPath() },
        { origin: "Cargo", path: join(homedir(), ".cargo", "bin", fileName) },
      ];
  const failures = [];
  for (const { origin, path } of candidates) {
    if (path === undefined) {
      failures.push(`${origin}: no folder holds ${fileName}`);
      continue;
    }
    const outcome = await probe(path);
    if ("version" in outcome) return { path, version: outcome.version };
    failures.push(`${origin}: ${path} ${outcome.fault}`);
  }
  return { failures };
}

/** How a process ended, as the rest of a sentence about it. */
export function describeExit(code: number | null, signal: string | null, stderr: string): string {
  const ending = signal ? `was killed by ${signal}` : `exited with status ${code ?? "unknown"}`;
  return stderr.trim() ? `${ending}: ${stderr.trim()}` : ending;
}

/** Skips relative entries, through which the current folder could supply the binary. */
function onPath(): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, fileName))
    .find((path) => existsSync(path));
}

async function probe(path: string): Promise<{ version: string } | { fault: string }> {
  if (!isAbsolute(path)) return { fault: "is not an absolute path" };
  if (!existsSync(path)) return { fault: "does not exist" };
  try {
    const { error, stdout, stderr } = await askVersion(path);
    if (error) return { fault: describeFailure(error, stderr) };
    const version = stdout.trim();
    if (/^ordo \d+\.\d+/.test(version)) return { version };
    return { fault: `is not Ordo: --version printed ${JSON.stringify(version.slice(0, 80))}` };
  } catch (error) {
    return { fault: `cannot be run: ${String(error)}` };
  }
}

function askVersion(path: string): Promise<{ error: ExecFileException | null; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    execFile(path, ["--version"], { timeout: probeSeconds * 1000, killSignal: "SIGKILL" }, (error, stdout, stderr) => {
      resolve({ error, stdout, stderr });
    });
  });
}

function describeFailure(error: ExecFileException, stderr: string): string {
  if (error.code === "EACCES") return "is not executable";
  if (error.code === "ENOENT") return "needs an interpreter or loader that is missing";
  if (typeof error.code === "string") return `cannot be run: ${error.message}`;
  if (error.killed) return `did not answer --version within ${probeSeconds} s`;
  return describeExit(error.code ?? null, error.signal ?? null, stderr);
}

// Serves the real VS Code workbench on loopback, with the packaged extension installed.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fromEnvironment, type Home } from "./home";

const offlineSettings = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoUpdate": false,
  "extensions.autoCheckUpdates": false,
  "workbench.enableExperiments": false,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "git.enabled": false,
  "chat.disableAIFeatures": true,
};

const plainSettings = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "security.workspace.trust.startupPrompt": "never",
  "files.autoSave": "off",
  "editor.quickSuggestions": { other: "off" },
};

export interface Options {
  /** The user's settings, as opposed to the workspace's. */
  settings?: Record<string, unknown>;
  untrusted?: boolean;
  /** The extension to install, if not the one that was just packaged. */
  vsix?: string;
}

export interface CodeServer {
  host: string;
  stop(): Promise<void>;
}

export async function startCodeServer(home: Home, options: Options): Promise<CodeServer> {
  home.write("data/User/settings.json", JSON.stringify({ ...offlineSettings, ...plainSettings, ...options.settings }));
  const node = fromEnvironment("ORDO_TEST_CODE_SERVER_NODE");
  const common = [
    fromEnvironment("ORDO_TEST_CODE_SERVER"),
    `--user-data-dir=${home.path("data")}`,
    `--extensions-dir=${home.path("extensions")}`,
    "--disable-telemetry",
    "--disable-update-check",
  ];
  // VSCODE_CLI keeps VS Code from taking its PATH from a login shell.
  const env = { HOME: home.root, PATH: home.path("bin"), EXTENSIONS_GALLERY: "{}", VSCODE_CLI: "1" };
  execFileSync(node, [...common, "--install-extension", options.vsix ?? join(__dirname, "../../ordo.vsix")], { env });

  const serving = ["--auth=none", "--bind-addr=127.0.0.1:0", "--disable-proxy"];
  if (!options.untrusted) serving.push("--disable-workspace-trust");
  // In a process group of its own, so that stopping it also stops the extension host and the Ordo server.
  const child = spawn(node, [...common, ...serving], { env, detached: true });
  let stderr = "";
  child.stderr.on("data", (chunk: Buffer) => (stderr += chunk.toString()));
  const exited = once(child, "exit");
  const kill = () => {
    if (child.pid !== undefined && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
  };
  process.once("exit", kill);
  const stop = async () => {
    process.off("exit", kill);
    kill();
    await exited;
  };
  for await (const line of createInterface(child.stdout)) {
    const host = /HTTP server listening on http:\/\/([\d.:]+)/.exec(line)?.[1];
    if (host === undefined) continue;
    child.stdout.resume();
    return { host, stop };
  }
  throw new Error(`code-server ended before it listened:\n${stderr}`);
}

// One server process and the language client that talks to it.

import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { commands, type CancellationToken, type LogOutputChannel, type Uri } from "vscode";
import {
  CloseAction,
  DidChangeConfigurationNotification,
  ErrorAction,
  LanguageClient,
  type Middleware,
  type Range,
} from "vscode-languageclient/node";
import { describeExit } from "./binary";
import {
  ordoFeature,
  pictureRequest,
  statusNotification,
  testsRequest,
  verdictsNotification,
  type CommandVerdict,
  type FileStatus,
  type FileVerdicts,
  type Picture,
  type ServerCommand,
} from "./protocol";
import { serverSettings } from "./settings";

const keptStderrLength = 600;

/** Nothing is reported after {@link Connection.close}. */
export interface Listener {
  ready(): void;
  status(status: FileStatus): void;
  verdicts(verdicts: FileVerdicts): void;
  died(cause: string): void;
}

/** Only logs the library's errors. They describe a lost connection, whereas the process can tell why it was lost. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

export class Connection {
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly client: LanguageClient;
  private readonly started: Promise<void>;
  private listener: Listener | undefined;
  private startError: string | undefined;

  constructor(binary: string, log: LogOutputChannel, display: Middleware, listener: Listener) {
    this.listener = listener;
    this.process = spawn(binary, ["lsp"]);
    this.reportDeath(binary);
    this.client = createClient(this.process, log, display);
    this.client.onNotification(statusNotification, (status) => this.listener?.status(status));
    this.client.onNotification(verdictsNotification, (verdicts) => this.listener?.verdicts(verdicts));
    this.started = this.client.start().then(
      () => this.listener?.ready(),
      (error: unknown) => {
        this.startError = String(error);
        this.process.kill("SIGKILL");
      },
    );
  }

  /** Goes through the command that the client has registered, as a click on a lens does. */
  async execute(command: ServerCommand, file?: Uri, place?: number | Range): Promise<void> {
    await this.started;
    const uri = file && this.client.code2ProtocolConverter.asUri(file);
    await commands.executeCommand(command, ...[uri, place].filter((argument) => argument !== undefined));
  }

  async picture(file: Uri, line: number, saveAs?: string): Promise<Picture | null> {
    await this.started;
    const uri = this.client.code2ProtocolConverter.asUri(file);
    return this.client.sendRequest(pictureRequest, { uri, line, saveAs });
  }

  async tests(file: Uri, run: number[], token?: CancellationToken): Promise<CommandVerdict[]> {
    await this.started;
    return this.client.sendRequest(testsRequest, { uri: this.client.code2ProtocolConverter.asUri(file), run }, token);
  }

  async sendSettings(): Promise<void> {
    await this.started;
    await this.client.sendNotification(DidChangeConfigurationNotification.type, {
      settings: { ordo: serverSettings() },
    });
  }

  /** Ends the process, even one that hangs or has not finished starting. */
  async close(): Promise<void> {
    this.listener = undefined;
    try {
      if (this.client.isRunning()) await this.client.stop();
    } catch (error) {
      this.client.error("The server did not shut down when asked.", error);
    }
    this.process.kill("SIGKILL");
  }

  private reportDeath(binary: string): void {
    let stderr = "";
    this.process.stderr.on("data", (chunk: Buffer) => {
      stderr = (stderr + chunk.toString()).slice(-keptStderrLength);
    });
    this.process.on("error", (error) => {
      stderr += error.message;
    });
    this.process.on("close", (code, signal) => {
      const refused = signal === "SIGKILL" && this.startError;
      const cause = refused ? `failed to initialise: ${refused}` : describeExit(code, signal, stderr);
      this.listener?.died(`${binary} ${cause}`);
    });
  }
}

function createClient(
  server: ChildProcessWithoutNullStreams,
  log: LogOutputChannel,
  display: Middleware,
): LanguageClient {
  const client = new QuietClient("ordo", "Ordo", () => Promise.resolve(server), {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "ordo" })),
    outputChannel: log,
    initializationOptions: serverSettings,
    initializationFailedHandler: () => false,
    middleware: {
      ...display,
      workspace: {
        // Answering from the stored settings would bypass the rule for untrusted workspaces.
        configuration: ({ items }) => items.map(({ section }) => (section === "ordo" ? serverSettings() : null)),
      },
    },
    errorHandler: {
      error: () => ({ action: ErrorAction.Continue }),
      // A new server would run the open files again, and so repeat whatever ended this one.
      closed: () => ({ action: CloseAction.DoNotRestart }),
    },
  });
  client.registerFeature(ordoFeature);
  return client;
}

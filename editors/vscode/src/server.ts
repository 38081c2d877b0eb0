// Starts and restarts the server, and tells the user when there is none.

import { commands, Uri, window, type LogOutputChannel } from "vscode";
import type { Range } from "vscode-languageclient/node";
import { findBinary } from "./binary";
import { Connection } from "./connection";
import { display } from "./display";
import { Marks } from "./marks";
import { Panel } from "./panel";
import type { ServerCommand } from "./protocol";
import { configuredBinary } from "./settings";
import type { StatusItem } from "./status";
import { Tests } from "./tests";
import { withoutLinks } from "./text";

const remedies = {
  Restart: ["ordo.restart"],
  "Set Path": ["workbench.action.openSettings", "ordo.server.path"],
  "Show Log": ["ordo.showLog"],
} as const;

export class Server {
  readonly marks = new Marks();
  readonly panel = new Panel(async (file, line, saveAs) => {
    await this.restarted;
    return this.connection ? this.connection.picture(file, line, saveAs) : { reason: this.failure };
  });
  readonly tests = new Tests({
    ask: async (file, run, token) => {
      await this.restarted;
      if (!this.connection) throw new Error(this.failure);
      return this.connection.tests(file, run, token);
    },
    stop: async (file, line) => this.connection?.execute("ordo.server.stop", file, line),
  });
  private connection: Connection | undefined;
  private failure = "";
  /** The latest restart. Each waits for the one before, so that there is never a second process. */
  private restarted = Promise.resolve();

  constructor(
    private readonly extensionFolder: string,
    private readonly log: LogOutputChannel,
    private readonly status: StatusItem,
  ) {}

  restart(): Promise<void> {
    this.restarted = this.restarted
      .then(() => this.replaceConnection())
      .catch((error: unknown) => {
        this.fail(`Ordo could not start. ${String(error)}`);
      });
    return this.restarted;
  }

  async execute(command: ServerCommand, file?: Uri, place?: number | Range): Promise<void> {
    await this.restarted;
    if (this.connection) await this.connection.execute(command, file, place);
    else void this.showFailure();
  }

  async sendSettings(): Promise<void> {
    await this.restarted;
    await this.connection?.sendSettings();
  }

  async close(): Promise<void> {
    await this.restarted;
    await this.connection?.close();
  }

  private async replaceConnection(): Promise<void> {
    await this.connection?.close();
    this.marks.clear();
    this.status.setServer({ kind: "starting" });
    const search = await findBinary(configuredBinary(), this.extensionFolder);
    if ("failures" in search) {
      const advice = 'Install it with "cargo install --locked --path server" in its checkout, or set ordo.server.path.';
      this.fail(`Ordo found no working server. ${search.failures.join("; ")}. ${advice}`);
      return;
    }
    this.log.info(`Starting ${search.path} (${search.version})`);
    this.connection = new Connection(search.path, this.log, display(this.panel), {
      ready: () => {
        this.status.setServer({ kind: "ready" });
        void this.tests.discover();
      },
      status: (status) => {
        this.status.setFile(status);
        this.panel.update();
      },
      verdicts: (verdicts) => {
        this.marks.set(verdicts);
        this.tests.follow(Uri.parse(verdicts.uri), verdicts.commands);
      },
      died: (cause) => {
        this.fail(`The Ordo server stopped. ${cause}`);
      },
    });
  }

  private fail(cause: string): void {
    this.connection = undefined;
    this.failure = cause;
    this.marks.clear();
    this.log.error(cause);
    this.status.setServer({ kind: "failed", cause });
    this.panel.update();
    void this.showFailure();
  }

  private async showFailure(): Promise<void> {
    const text = withoutLinks(this.failure);
    const choice = await window.showErrorMessage(text, ...(Object.keys(remedies) as (keyof typeof remedies)[]));
    if (choice === undefined) return;
    const [command, ...rest] = remedies[choice];
    await commands.executeCommand(command, ...rest);
  }
}

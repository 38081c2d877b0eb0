// The Testing view: each `assert`, `verify` and command with `expect`, in all files of the workspace.

import { basename } from "node:path";
import { Disposable, Range, TestRunProfileKind, TestRunRequest, tests, Uri, workspace } from "vscode";
import type { CancellationToken, TestItem, TestRun } from "vscode";
import { messageOf, withoutIcons } from "./text";
import type { CommandVerdict, TestResult } from "./protocol";

const pattern = "**/*.ordo";

/** How long files must stop coming and going before the workspace is searched again, in milliseconds. */
const pause = 500;

export interface Runner {
  /** The commands of a file, after running the tests that start on the lines of `run`. */
  ask(file: Uri, run: number[], token?: CancellationToken): Promise<CommandVerdict[]>;
  stop(file: Uri, line: number): Promise<void>;
}

export class Tests implements Disposable {
  private readonly controller = tests.createTestController("ordo", "Ordo");
  /** It watches all paths, since the files in a folder that comes or goes have no events of their own. */
  private readonly watcher = workspace.createFileSystemWatcher("**/*");
  /** The files that the last search found, by URI. */
  private files = new Map<string, Uri>();
  private timer: NodeJS.Timeout | undefined;
  /** The result that the view has for each test's id, as JSON. It outlasts the item, and returns with an undo. */
  private readonly reported = new Map<string, string>();
  /** The tests that the user is running, which get their result from that run. */
  private readonly running = new Set<TestItem>();
  private readonly subscriptions = Disposable.from(
    this.controller,
    this.watcher,
    this.watcher.onDidChange((file) => this.files.has(file.toString()) && !isOpen(file) && this.read(file, true)),
    ...[this.watcher.onDidCreate, this.watcher.onDidDelete, workspace.onDidChangeWorkspaceFolders].map((event) =>
      event(() => {
        clearTimeout(this.timer);
        this.timer = setTimeout(() => void this.discover(false), pause);
      }),
    ),
    // Edits that were not saved are gone.
    workspace.onDidCloseTextDocument(({ uri, languageId }) => languageId === "ordo" && this.read(uri)),
  );

  constructor(private readonly runner: Runner) {
    this.controller.refreshHandler = () => this.discover();
    this.controller.createRunProfile("Run", TestRunProfileKind.Run, (request, token) => this.run(request, token), true);
  }

  /** Reads the files that have come or gone, or else all. */
  async discover(all = true): Promise<void> {
    const found = new Map((await workspace.findFiles(pattern)).map((it) => [it.toString(), it]));
    const before = this.files;
    this.files = found;
    for (const [uri, file] of new Map([...before, ...found])) {
      if (all || before.has(uri) !== found.has(uri)) await this.read(file);
    }
  }

  /** Shows the results that the server has for a file, though nobody ran them as tests. */
  follow(file: Uri, commands: CommandVerdict[]): void {
    const found = [...this.list(file, commands)];
    const news = found.filter(
      ([item, result]) => !this.running.has(item) && this.reported.get(item.id) !== JSON.stringify(result),
    );
    if (news.length === 0) return;
    const request = new TestRunRequest(
      news.map(([item]) => item),
      undefined,
      undefined,
      false,
      true,
    );
    const run = this.controller.createTestRun(request, "Verdicts", false);
    for (const [item, result] of news) this.report(run, item, result);
    run.end();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  /** The server keeps no results of a closed file. If it `hasChanged`, those in the view are outdated. */
  private async read(file: Uri, hasChanged = false): Promise<void> {
    const isWanted = this.files.has(file.toString()) || isOpen(file);
    const commands = isWanted ? await this.runner.ask(file, []).catch(() => []) : [];
    if (hasChanged) this.follow(file, commands);
    else this.list(file, commands);
  }

  /** Makes these the tests of the file, and gives each with its result. A test keeps its item as long as its text stays. */
  private list(file: Uri, commands: CommandVerdict[]): Map<TestItem, TestResult | undefined> {
    const parent = this.controller.items.get(file.toString()) ?? this.fileItem(file);
    const found = new Map<TestItem, TestResult | undefined>();
    const seen = new Map<string, number>();
    for (const { range, test } of commands) {
      if (!test) continue;
      const count = (seen.get(test.name) ?? 0) + 1;
      seen.set(test.name, count);
      const id = `${parent.id} ${count} ${test.name}`;
      const item = parent.children.get(id) ?? this.controller.createTestItem(id, withoutIcons(test.name), file);
      item.range = new Range(range.start.line, range.start.character, range.end.line, range.end.character);
      found.set(item, test.result);
    }
    parent.children.replace([...found.keys()]);
    if (found.size > 0) this.controller.items.add(parent);
    else this.controller.items.delete(parent.id);
    return found;
  }

  private fileItem(file: Uri): TestItem {
    const name = workspace.getWorkspaceFolder(file) ? workspace.asRelativePath(file) : basename(file.path);
    return this.controller.createTestItem(file.toString(), withoutIcons(name), file);
  }

  private async run(request: TestRunRequest, token: CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const has = (items: readonly TestItem[], it: TestItem) =>
      items.some((other) => other === it || other === it.parent);
    const isChosen = (it: TestItem) =>
      (!request.include || has(request.include, it)) && !has(request.exclude ?? [], it);
    const files = [...this.controller.items].map(([, file]) => ({
      file: file.uri,
      chosen: [...file.children].map(([, item]) => item).filter(isChosen),
    }));
    for (const item of files.flatMap(({ chosen }) => chosen)) run.enqueued(item);
    for (const { file, chosen } of files) {
      if (file && chosen.length > 0 && !token.isCancellationRequested) await this.runFile(run, file, chosen, token);
    }
    run.end();
  }

  private async runFile(run: TestRun, file: Uri, chosen: TestItem[], token: CancellationToken): Promise<void> {
    const lines = () => chosen.flatMap((item) => item.range?.start.line ?? []);
    const cancelling = token.onCancellationRequested(() =>
      Promise.all(lines().map((it) => this.runner.stop(file, it))),
    );
    for (const item of chosen) {
      this.running.add(item);
      run.started(item);
    }
    try {
      const results = this.list(file, await this.runner.ask(file, lines(), token));
      for (const item of chosen) this.report(run, item, results.get(item));
    } catch (error) {
      const message = messageOf(error);
      const result = token.isCancellationRequested ? undefined : ({ outcome: "errored", message, seconds: 0 } as const);
      for (const item of chosen) this.report(run, item, result);
    }
    for (const item of chosen) this.running.delete(item);
    cancelling.dispose();
  }

  /** A test without a result was stopped, or an edit has outdated it. It counts as skipped, so that no stale tick stays. */
  private report(run: TestRun, item: TestItem, result: TestResult | undefined): void {
    if (!result) {
      this.reported.delete(item.id);
      item.description = "no current result";
      run.skipped(item);
      return;
    }
    this.reported.set(item.id, JSON.stringify(result));
    const { outcome, message, seconds } = result;
    item.description = withoutIcons(message.split("\n", 1).join());
    // As a message of the failure, VS Code would draw it over the verdict.
    run.appendOutput(`${item.label}\r\n    ${message.replaceAll("\n", "\r\n    ")}\r\n`, undefined, item);
    if (outcome === "passed") run.passed(item, 1000 * seconds);
    else if (outcome === "skipped") run.skipped(item);
    else run[outcome](item, [], 1000 * seconds);
  }
}

function isOpen(file: Uri): boolean {
  return workspace.textDocuments.some((it) => !it.isClosed && it.uri.toString() === file.toString());
}

// What the Ordo server adds to the Language Server Protocol.

import {
  NotificationType,
  RequestType,
  type Location,
  type Range,
  type StaticFeature,
} from "vscode-languageclient/node";

/** How many of a file's commands are in each state. */
export interface FileStatus {
  uri: string;
  running: number;
  answered: number;
  failed: number;
  unknown: number;
  waiting: number;
}

export const statusNotification = new NotificationType<FileStatus>("ordo/status");

export type State = "waiting" | "running" | "true" | "false" | "value" | "bounded" | "unknown" | "failed" | "error";

export interface TestResult {
  outcome: "passed" | "failed" | "errored" | "skipped";
  message: string;
  seconds: number;
}

export interface CommandVerdict {
  range: Range;
  state: State;
  label: string;
  test?: { name: string; result?: TestResult };
}

export interface FileVerdicts {
  uri: string;
  version: number;
  commands: CommandVerdict[];
}

export const verdictsNotification = new NotificationType<FileVerdicts>("ordo/verdicts");

/** The commands of any file, once the tests that start on the lines of `run` have ended. */
export const testsRequest = new RequestType<{ uri: string; run: number[] }, CommandVerdict[], void>("ordo/tests");

export interface Drawn {
  title: string;
  svg: string;
  width: number;
  height: number;
  /** An area is the left, top, right and bottom in the picture. */
  elements: { name: string; area: [number, number, number, number]; location: Location | null }[];
}

/** It has `text` if it was asked for with `saveAs`. */
export type Picture = Drawn | { text: string } | { reason: string };

/** The result is null where the line has no structure or command. */
export const pictureRequest = new RequestType<{ uri: string; line: number; saveAs?: string }, Picture | null, void>(
  "ordo/picture",
);

/** Asks the server to send the two notifications, and to leave verdicts and LaTeX to the client. */
export const ordoFeature: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { ordoStatus: true, ordoVerdicts: true, ordoClipboard: true };
  },
  getState: () => ({ kind: "static" }),
  initialize: () => undefined,
  clear: () => undefined,
};

export type ServerCommand = `ordo.server.${"run" | "stop" | "explain" | "draw" | "open" | "latex"}`;

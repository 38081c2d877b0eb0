// What the Ordo server adds to the Language Server Protocol.

import { NotificationType, RequestType, type StaticFeature } from "vscode-languageclient/node";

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

export type Picture = { title: string; svg: string } | { reason: string };

/** The result is null where the line has no structure or command. */
export const pictureRequest = new RequestType<{ uri: string; line: number }, Picture | null, void>("ordo/picture");

/** Asks the server to send {@link statusNotification}, and to leave LaTeX to the client. */
export const ordoFeature: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { ordoStatus: true, ordoClipboard: true };
  },
  getState: () => ({ kind: "static" }),
  initialize: () => undefined,
  clear: () => undefined,
};

export type ServerCommand = `ordo.server.${"run" | "stop" | "explain" | "draw" | "open" | "latex"}`;

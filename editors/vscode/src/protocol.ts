// What the Ordo server adds to the Language Server Protocol.

import { NotificationType, type StaticFeature } from "vscode-languageclient/node";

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

/** Asks the server to send {@link statusNotification}. */
export const statusFeature: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { ordoStatus: true };
  },
  getState: () => ({ kind: "static" }),
  initialize: () => undefined,
  clear: () => undefined,
};

export type ServerCommand = "ordo.server.run" | "ordo.server.stop";

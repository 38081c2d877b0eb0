// The snippets, held to the real parser.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import snippets from "../snippets.json";
import { fromEnvironment } from "./support/home";

/** The text that a snippet gives when every default is accepted. */
function expand(body: string[]): string {
  return body
    .join("\n")
    .replace(/\$\{\d(?::([^}]*)|\|(\w+)[^}]*)\}/g, "$1$2")
    .replaceAll("\\}", "}");
}

/** What must precede each snippet that is only part of an item. */
const before: Record<string, string> = {
  forall: "formula f = ",
  exists: "formula f = ",
  family: "formula f(k: nat) = ",
  set: "formula f(X) = X = ",
  for: "check cycle(n) |= true ",
};

for (const { prefix, body } of Object.values(snippets)) {
  test(`the snippet ${prefix} parses`, () => {
    const input = (before[prefix] ?? "") + expand(body);
    const run = spawnSync(fromEnvironment("ORDO_TEST_BINARY"), ["check", "--json", "-"], { input, encoding: "utf8" });
    const { diagnostics } = JSON.parse(run.stdout) as { diagnostics: { code: string }[] };
    assert.deepEqual(
      diagnostics.filter(({ code }) => code === "syntax"),
      [],
    );
  });
}

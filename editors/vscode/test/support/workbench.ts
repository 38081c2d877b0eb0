// Drives VS Code in Chromium as a user would: keys go in, and what is on the screen comes out.

import { execFileSync } from "node:child_process";
import { basename } from "node:path";
import { setTimeout } from "node:timers/promises";
import { chromium, type FrameLocator, type Page } from "playwright-core";
import { startCodeServer, type Options } from "./code-server";
import type { Home } from "./home";

const patience = 90_000;
const glance = 5_000;

const chromiumFlags = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

const places = {
  editor: ".editor-instance .view-line",
  hover: ".monaco-hover:not(.hidden)",
  lenses: ".codelens-decoration",
  suggestions: ".suggest-widget.visible .monaco-list-row",
  notifications: ".notification-list-item-message",
  status: '.statusbar-item[id$="ordo.status"]',
  tab: ".tab.active",
  tests: ".test-explorer-tree .monaco-list-row",
};

const decorated = '[class*="TextEditorDecorationType"]';

type Place = keyof typeof places;

/** Opens a file of the home's project, runs the steps, and then ends every process and removes the home. */
export async function inWorkbench(
  home: Home,
  options: Options & { file: string; viewport?: { width: number; height: number } },
  steps: (workbench: Workbench) => Promise<void>,
): Promise<void> {
  const server = await startCodeServer(home, options);
  try {
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    const browser = await chromium.launch({ executablePath, args: chromiumFlags });
    try {
      const viewport = options.viewport ?? { width: 1600, height: 900 };
      const page = await browser.newPage({ viewport, permissions: ["clipboard-read", "clipboard-write"] });
      page.setDefaultTimeout(patience);
      await page.route(
        (url) => url.host !== server.host,
        (route) => route.abort(),
      );
      const folder = home.path("project");
      const payload = JSON.stringify([["openFile", `vscode-remote://${server.host}${folder}/${options.file}`]]);
      await page.goto(`http://${server.host}/?${new URLSearchParams({ folder, payload }).toString()}`);
      const workbench = new Workbench(page);
      await workbench.see("status", /Ordo(?!: starting)/);
      await steps(workbench);
    } finally {
      await browser.close();
    }
  } finally {
    await server.stop();
    home.remove();
  }
}

export class Workbench {
  constructor(readonly page: Page) {}

  async read(place: Place): Promise<string> {
    // A verdict after a line is no text of the page, but the content of a style.
    const texts = await this.page.locator(places[place]).evaluateAll(
      (all, selector) =>
        all.map((element) => {
          const marks = selector ? Array.from(element.querySelectorAll(selector)) : [];
          const contents = marks.map((it) => getComputedStyle(it, "::after").content).filter((it) => it !== "none");
          return [element.textContent, ...contents.map((it) => it.slice(1, -1))].join(" ");
        }),
      place === "editor" ? decorated : "",
    );
    return texts.join("\n").replaceAll("\u00a0", " ").trim();
  }

  /** Waits until the text is in that place. */
  async see(place: Place, text: string | RegExp): Promise<void> {
    await this.until(`${String(text)} in the ${place}`, () => this.shows(place, text));
  }

  /** Waits until the text is not in that place. */
  async seeNo(place: Place, text: string | RegExp): Promise<void> {
    await this.until(`${String(text)} to leave the ${place}`, async () => !(await this.shows(place, text)));
  }

  async until(description: string, condition: () => boolean | Promise<boolean>): Promise<void> {
    const deadline = Date.now() + patience;
    while (!(await condition())) {
      if (Date.now() > deadline) {
        const screen = await this.page.locator("body").innerText();
        throw new Error(`Waited in vain for ${description}. The screen:\n${screen}`);
      }
      await setTimeout(50);
    }
  }

  /** Chooses a command in the palette, by its whole title. */
  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  async open(file: string): Promise<void> {
    await this.page.getByRole("treeitem", { name: file }).first().dblclick();
    await this.see("tab", file);
    await this.page.locator(`.monaco-editor[data-uri$="/${file}"]`).first().waitFor();
  }

  /** Loads the window again with a file that does not exist yet, as `code new.ordo` opens it. */
  async openUntitled(path: string): Promise<void> {
    const url = new URL(this.page.url());
    url.searchParams.set("payload", JSON.stringify([["openFile", `vscode-remote://${url.host}${path}`]]));
    await this.page.goto(url.href);
    await this.see("tab", basename(path));
    await this.see("status", /Ordo(?!: starting)/);
    await this.page.locator('.monaco-editor[data-uri^="untitled:"]').click();
  }

  /** Puts the cursor there, counting from 1. */
  async goTo(line: number, column: number): Promise<void> {
    await this.pick(`:${line}:${column}`, `line ${line}`);
  }

  /** Clicks the lens of this title, counting from 0 where several have it. */
  async clickLens(title: string, index = 0): Promise<void> {
    await this.page.locator(`${places.lenses} a`, { hasText: title }).nth(index).click();
  }

  /** The document inside the side panel. */
  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Waits until the SVG in the side panel has the text. */
  async seeDrawn(text: string): Promise<void> {
    await this.until(`${text} in the picture`, async () => {
      const source = await this.panel
        .locator("img")
        .getAttribute("src", { timeout: 1000 })
        .catch(() => null);
      return decodeURIComponent(source ?? "").includes(text);
    });
  }

  /** The text of each verdict after a line, by its colour. */
  async verdictColours(): Promise<Map<string, string>> {
    const marks = this.page.locator(`${places.editor} ${decorated}`);
    const styles = await marks.evaluateAll((all) =>
      all.map((it) => getComputedStyle(it, "::after")).map((it) => [it.content, it.color]),
    );
    return new Map(
      styles
        .filter(([content]) => content !== "none")
        .map(([content = "", colour = ""]) => [colour, content.slice(1, -1)]),
    );
  }

  async clickStatus(): Promise<void> {
    await this.page.locator(places.status).click();
  }

  private async shows(place: Place, text: string | RegExp): Promise<boolean> {
    const shown = await this.read(place);
    return typeof text === "string" ? shown.includes(text) : text.test(shown);
  }

  /** The palette lists what applies as it opens, so it is opened again if a new editor was not yet ready. */
  private async pick(input: string, row: string): Promise<void> {
    const found = this.page.locator(".quick-input-list .monaco-list-row", { hasText: row }).first();
    await this.until(`${row} in the palette`, async () => {
      await this.page.keyboard.press("F1");
      try {
        await this.page.locator(".quick-input-box input").fill(input, { timeout: glance });
        await found.waitFor({ timeout: glance });
        return true;
      } catch {
        await this.page.keyboard.press("Escape");
        return false;
      }
    });
    await found.click();
    await this.page.locator(".quick-input-widget").waitFor({ state: "hidden" });
  }
}

import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { openBrowser } from "./browser.ts";

const WIDTHS = { laptop: 1280, narrow: 400 };

/** What a curator does on a page of the console. */
export function curatorAt(page) {
  const card = (name) => page.getByRole("region", { name, exact: true });
  const press = (name, within = page) => within.getByRole("button", { name, exact: true }).click();
  return {
    page,
    card,
    press,
    shows: (name, text) => expect.poll(() => card(name).innerText(), { timeout: 120_000 }).toMatch(text),
    follow: (name) => page.getByRole("link", { name, exact: true }).click(),
    row: (name, text) => card(name).getByRole("row").filter({ hasText: text }),
    /** Presses a button, and gives the file that the browser saves. */
    async save(name, within) {
      const [download] = await Promise.all([page.waitForEvent("download"), press(name, within)]);
      const path = await download.path();
      return { name: download.suggestedFilename(), url: download.url(), path, bytes: readFileSync(path) };
    },
    /** Checks that the view fits a laptop and a phone. With SCREENSHOTS=DIR, pictures of both are kept there. */
    async look(name) {
      const { SCREENSHOTS: dir } = process.env;
      if (dir) mkdirSync(dir, { recursive: true });
      for (const [kind, width] of Object.entries(WIDTHS).toReversed()) {
        await page.setViewportSize({ width, height: 720 });
        if (dir) await page.screenshot({ path: join(dir, `${name}-${kind}.png`), fullPage: true });
        const overflow = () => page.evaluate("document.documentElement.scrollWidth - innerWidth");
        await expect.poll(overflow, { timeout: 10_000, message: `${name} is too wide` }).toBeLessThanOrEqual(0);
      }
    },
  };
}

/** Opens the console, and notes all that its page should never do. */
export async function visitConsole(url) {
  const [page, faults] = [await openBrowser(url), []];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content Security/.test(message.text()) && faults.push(message.text()));
  page.on("request", (asked) => asked.url().startsWith(url) || faults.push(asked.url()));
  page.on("dialog", (dialog) => (dialog.type() === "confirm" || faults.push(dialog.message())) && dialog.accept());
  await page.goto(url);
  return { ...curatorAt(page), faults };
}

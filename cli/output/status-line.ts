import { printable } from "../../crds/values/input-error.ts";

const TERMINAL_MS = { first: 500, next: 200 };
const LOG_MS = 15_000;

/** Tells on the standard error how far long work has come: in one line on a terminal, and elsewhere now and then. */
export class StatusLine {
  private readonly isTerminal = process.stderr.isTTY;
  private dueAt = Date.now() + (this.isTerminal ? TERMINAL_MS.first : LOG_MS);
  private isShown = false;

  show(text: string): void {
    if (Date.now() < this.dueAt) return;
    this.dueAt = Date.now() + (this.isTerminal ? TERMINAL_MS.next : LOG_MS);
    const line = printable(text, 1000);
    this.isShown = this.isTerminal;
    process.stderr.write(
      this.isTerminal ? `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}` : `${line}\n`,
    );
  }

  clear(): void {
    if (this.isShown) process.stderr.write("\r\x1b[K");
    this.isShown = false;
  }
}

import { hostOf } from "../uri/url-parts.ts";

function pairOf(line: string): string {
  return line.split(";", 1)[0] ?? "";
}

/** Tells the cookies that a browser has been given, which the fetcher has itself, from those that scripts have set. */
export class RoundCookies {
  private readonly given = new Set<string>();
  private readonly pairs = new Set<string>();

  /** Each once, or it would undo a script's change. */
  toGive(url: string, lines: string[]): string[] {
    const unseen = lines.filter((line) => !this.given.has(`${hostOf(url)} ${line}`));
    for (const line of unseen) {
      this.given.add(`${hostOf(url)} ${line}`);
      this.pairs.add(pairOf(line));
    }
    return unseen;
  }

  /** Takes the pairs of a Cookie header, or Set-Cookie lines. */
  setByScripts(cookies: string[]): string[] {
    return cookies.filter((cookie) => cookie !== "" && !this.pairs.has(pairOf(cookie)));
  }
}

import { readFileSync } from "node:fs";
import { withoutTypes } from "./without-types.ts";

const FILES = ["clock", "guards", "read", "paint", "scroll", "media", "consent"];

/** How code that is evaluated in a frame reaches what page/ has put there. */
export const IN_PAGE = `window[Symbol.for("trawl")]`;

let code: string | undefined;

function sourceOf(name: string): string {
  const source = withoutTypes(readFileSync(new URL(`./page/${name}.ts`, import.meta.url), "utf8"));
  // A frame may lack what one file needs, and the others are still of use.
  return `try { (() => {\n${source}\n})() } catch {}`;
}

/** The files of page/ as one script, for a page that was archived at this time. */
export function pageScript(time: number): string {
  code ??= FILES.map(sourceOf).join("\n");
  return `(() => {
    "use strict";
    const trawl = { time: ${time}, blocked: {}, links: new Set(), acting: false, shadowRoots: [] };
    Object.defineProperty(window, Symbol.for("trawl"), { value: trawl });
    ${code}
  })()`;
}

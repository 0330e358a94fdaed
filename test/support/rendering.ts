import { readLog } from "./crawl-output.ts";
import { html } from "./test-web.ts";

export const ALWAYS = { browser: { render: "Always" } };
export const AUTO = { browser: { render: "Auto" } };

/** An expression for a string that no extractor can read. */
export const hidden = (text) => `atob("${btoa(text).replaceAll("/", '" + "\\x2f" + "')}")`;

/** A whole page whose script may await. In it, `~"/x"` stands for `hidden("/x")`. */
export const scripted = (code, markup = "") =>
  html(`<!doctype html><body>${markup}<script>(async () => { ${withHidden(code)} })()</script>`);

export const withHidden = (code) => code.replace(/~"([^"]*)"/g, (_, text) => hidden(text));

export const typed = (type, body, headers = {}) => ({ headers: { "content-type": type, ...headers }, body });
export const script = (code) => typed("text/javascript", withHidden(code));
export const json = (value, headers = {}) => typed("application/json", JSON.stringify(value), headers);

/** The lines of render.log that tell how a render has ended. */
export function rendersOf(out) {
  return readLog(out, "render.log")
    .map((line) => line.split(" "))
    .map(([, event, url, , , notes]) => ({ event, url, path: url.replace(/^\w+:\/\/[^/]*/, ""), notes }))
    .filter(({ event }) => event !== "queued" && event !== "skipped");
}

/** What a page has loaded and lacked, by its last urn:pageinfo record. */
export function pageInfoOf({ warcRecords }, url) {
  return JSON.parse(warcRecords.findLast((record) => record.url === `urn:pageinfo:${url}`).content).urls;
}

export const bodyOf = async ({ incoming }) => Buffer.concat(await incoming.toArray()).toString();

import type { ServerResponse } from "node:http";

/** Under a name that no site can have. */
export const START_URL = "http://replay.trawl.invalid/";

const STYLE = "body { font: 16px/1.5 system-ui, sans-serif; margin: 2em; overflow-wrap: anywhere }";

function escaped(text: string): string {
  return text.replace(/[<>&"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

function sendPage(response: ServerResponse, status: number, title: string, markup: string): void {
  response
    .writeHead(status, {
      "content-type": "text/html; charset=utf-8",
      "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
      "cache-control": "no-store",
    })
    .end(
      `<!doctype html><html lang="en"><title>${escaped(title)}</title><link rel="icon" href="data:,">` +
        `<style>${STYLE}</style><h1>${escaped(title)}</h1>${markup}</html>\n`,
    );
}

export function sendMissingPage(response: ServerResponse, status: number, url: string, reason: string): void {
  const markup = `<p><code>${escaped(url)}</code></p><p>${escaped(reason)}</p><p><a href="${START_URL}">Seeds</a></p>`;
  sendPage(response, status, "Not in the archive", markup);
}

export function sendStartPage(response: ServerResponse, job: string, urls: string[], hasMore: boolean): void {
  const items = urls.map((url) => `<li><a href="${escaped(url)}">${escaped(url)}</a></li>`).join("");
  const note = hasMore ? `These are the first ${urls.length}. ` : "";
  const markup = `<ul>${items}</ul><p>${note}Any archived URL can be typed into the address bar.</p>`;
  sendPage(response, 200, `Replay of ${job}`, markup);
}

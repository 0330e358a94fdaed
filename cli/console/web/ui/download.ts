import type { ComponentChildren } from "preact";
import { html, type View } from "./html.ts";
import { call, type Mutation } from "./requests.ts";

export function startDownload(path: string): void {
  Object.assign(document.createElement("a"), { href: `api/${path}`, download: "" }).click();
}

/** Asks first whether the file can be had, so that `via` can say why not. */
export function DownloadButton({
  path,
  via,
  children = "Download",
}: {
  path: string;
  via: Mutation;
  children?: ComponentChildren;
}): View {
  const download = async (): Promise<string> => {
    await call(`${path}&check=1`);
    startDownload(path);
    return "";
  };
  return html`<button type="button" disabled=${via.busy} onClick=${() => via.run(download)}>${children}</button>`;
}

// The files of the job that a shard takes its state from, in a folder or in that job's pods.
import { createReadStream, existsSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { json } from "node:stream/consumers";
import type { ShardFile } from "../../crds/control.ts";
import { get } from "../../crds/node-http.ts";
import { rootsIn, splitRoot } from "../storage/output-paths.ts";

const MAX_SILENCE_MS = 60_000;

/** A shard's folder, or its pod with the headers that let one read from it. */
export type ShardSource = string | { url: string; headers: () => Promise<Record<string, string>> };

function request(url: string, headers: Record<string, string>, signal: AbortSignal): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const call = get(url, { headers, signal, timeout: MAX_SILENCE_MS, agent: false }, (response) => {
      if (response.statusCode === 200) resolve(response);
      else call.destroy(new Error(`${url} answered ${response.statusCode}`));
    });
    call.on("error", reject).on("timeout", () => call.destroy(new Error(`${url} fell silent`)));
  });
}

/** Another shard of the same job. Folders and pods both have the shard's number at the end of their names. */
export function siblingOf(source: ShardSource, index: number): ShardSource {
  if (typeof source === "string") return join(dirname(source), `shard-${index}`);
  return { ...source, url: source.url.replace(/^(http:\/\/[^.]+-)\d+\./, `$1${index}.`) };
}

export class SourceFiles {
  private readonly source: ShardSource;
  private readonly signal: AbortSignal;
  private headers: Record<string, string> | undefined;

  constructor(source: ShardSource, signal: AbortSignal) {
    this.source = source;
    this.signal = signal;
  }

  /** Whether `open` can begin anywhere. Pods of release 0.1.0 send a file from its start only. */
  get seeks(): boolean {
    return typeof this.source === "string";
  }

  async list(folder: string): Promise<ShardFile[]> {
    const { source } = this;
    if (typeof source !== "string") return (await json(await this.ask(source, "files", { folder }))) as ShardFile[];
    const names = existsSync(join(source, folder)) ? await readdir(join(source, folder)) : [];
    const files: ShardFile[] = [];
    for (const path of names.map((name) => `${folder}/${name}`))
      files.push({ path, length: (await stat(join(source, path))).size });
    return files.filter(({ length }) => length > 0);
  }

  /** With the folders of that name in `output.paths`. */
  async listEverywhere(folder: string): Promise<ShardFile[]> {
    const { source } = this;
    if (typeof source === "string")
      return (await Promise.all(rootsIn(source).map((root) => this.list(root + folder)))).flat();
    const all = (await json(await this.ask(source, "files", {}))) as ShardFile[];
    return all.filter(({ path }) => dirname(splitRoot(path)[1]) === folder);
  }

  async open({ path, length }: ShardFile, start = 0): Promise<Readable> {
    const { source, signal } = this;
    if (typeof source === "string") return createReadStream(join(source, path), { start, signal });
    return this.ask(source, "file", { path, length: String(length) });
  }

  private async ask(
    pod: Exclude<ShardSource, string>,
    route: string,
    query: Record<string, string>,
  ): Promise<IncomingMessage> {
    this.headers ??= await pod.headers();
    return request(`${pod.url}/${route}?${new URLSearchParams(query).toString()}`, this.headers, this.signal);
  }
}

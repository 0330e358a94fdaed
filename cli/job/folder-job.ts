import { existsSync } from "node:fs";
import { appendFile, readFile } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { basename, join, resolve } from "node:path";
import { request } from "../../crds/node-http.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { errorFrom } from "../../kube/api-client.ts";
import { type LocalEndpoint, findEndpoint, type OpenEndpoint, openEndpoint } from "../folder/local-endpoint.ts";
import {
  type Controls,
  editSettings,
  generationOf,
  withOverrides,
  withPlanEdits,
  writeOverrides,
} from "../folder/overrides.ts";
import {
  isRunning,
  JOURNAL_FILE,
  LACKS_FILE,
  readJob,
  readStatus,
  shardFolder,
  STATUS_FILE,
  writeLacks,
} from "../folder/run-folder.ts";
import { profileIn } from "../folder/stored-plan.ts";
import { isIncomplete } from "./incomplete-copy.ts";
import type { Inherited, Job, JobState, Note } from "./job.ts";
import { formatNote, parseNotes } from "./journal.ts";
import { type RetryOptions, Shards, type Transport } from "./shards.ts";

export function isCrawlFolder(folder: string): boolean {
  return existsSync(join(folder, STATUS_FILE));
}

/** The folder of a local run or of `trawl cp`. Running shards are asked, and the others are read by this process. */
export class FolderJob implements Job, Transport {
  readonly name: string;
  readonly source: string;
  readonly folder: string;
  readonly shards: Shards;
  private readonly ownEndpoints = new Map<number, Promise<OpenEndpoint>>();

  constructor(folder: string, retry: RetryOptions) {
    if (!isCrawlFolder(folder)) {
      const cause = existsSync(join(folder, "bagit.txt"))
        ? "but a bag. Its crawls are the folders in its data/"
        : `since it has no ${STATUS_FILE}`;
      throw new InputError(`${folder}: is not a crawl's folder, ${cause}`, "NotFound");
    }
    this.folder = folder;
    this.source = resolve(folder);
    this.name = readJob(folder)?.name ?? basename(this.source);
    this.shards = new Shards(this, retry);
  }

  read(): Promise<JobState> {
    const { name, folder } = this;
    const generation = generationOf(folder);
    const spec = withOverrides(folder, withPlanEdits(folder, readJob(folder)?.spec ?? {}));
    // In this order, so that a run which has just ended is seen with its last status.
    const hasController = isRunning(folder);
    const status = readStatus(folder) ?? {};
    const current = generation === 1 || status.observedGeneration === generation;
    return Promise.resolve({ name, spec, hasController, status, current, incomplete: isIncomplete(folder) });
  }

  edit(controls: Controls): Promise<void> {
    return writeOverrides(this.folder, controls);
  }

  inherited(): Promise<Inherited> {
    return Promise.resolve({ settings: profileIn(this.folder), asOfNow: false });
  }

  editSettings(change: (own: WrittenSettings) => WrittenSettings): Promise<void> {
    return editSettings(this.folder, change);
  }

  async notes(): Promise<Note[]> {
    return parseNotes(await readFile(join(this.folder, JOURNAL_FILE), "utf8").catch(() => ""));
  }

  addNote(note: Note): Promise<void> {
    return appendFile(join(this.folder, JOURNAL_FILE), `${formatNote(note)}\n`, { flush: true });
  }

  async replayLacks(): Promise<string[]> {
    return (await readFile(join(this.folder, LACKS_FILE), "utf8").catch(() => "")).split("\n").filter(Boolean);
  }

  keepReplayLacks(lines: string[]): Promise<number> {
    writeLacks(this.folder, lines);
    return Promise.resolve(lines.length);
  }

  alerts(): Promise<Note[]> {
    return Promise.resolve([]);
  }

  close(): void {
    for (const endpoint of this.ownEndpoints.values()) void endpoint.then(({ close }) => close());
  }

  nameOf(shard: number): string {
    return `shard ${shard}`;
  }

  grant(): Promise<string> {
    return Promise.resolve("");
  }

  async request(shard: number, route: string, body?: object, signal?: AbortSignal): Promise<IncomingMessage> {
    const { port, token } = await this.endpointOf(shard);
    const options = { method: body ? "POST" : "GET", headers: { authorization: token }, agent: false, signal };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(`http://127.0.0.1:${port}/${route}`, options, resolve)
        .on("error", reject)
        .end(body && JSON.stringify(body));
    });
    if (response.statusCode !== 200) throw await errorFrom(response);
    return response;
  }

  private async endpointOf(shard: number): Promise<LocalEndpoint> {
    const root = shardFolder(this.folder, shard);
    const running = isRunning(this.folder) ? findEndpoint(root) : undefined;
    if (running) return running;
    const report = (): { reason: string; message: string } => ({ reason: "Closed", message: "not running" });
    const endpoint = this.ownEndpoints.get(shard) ?? openEndpoint({ root, closed: true, shard: undefined, report });
    this.ownEndpoints.set(shard, endpoint);
    return endpoint;
  }
}

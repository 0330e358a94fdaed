import { setTimeout as sleep } from "node:timers/promises";
import { decodeMark } from "./messages.ts";
import type { NatsAccess, NatsLink, ShardStream } from "./nats-link.ts";
import { openLink } from "./open-link.ts";

const SWEEP_EVERY_MS = 10 * 60_000;
const RECONNECT_MS = 5000;
/** A shard of any release sends a mark every second. */
const LISTEN_MS = 3000;
/** How long a shard that is leaving lets a sweep go on, so that short jobs sweep too. */
const FINISH_MS = LISTEN_MS + 2000;

/** Deletes the streams, of any job, whose shards neither read them nor send marks. */
async function sweep(link: NatsLink): Promise<void> {
  const unread = new Set<ShardStream>();
  for await (const stream of link.shardStreams()) if (!(await link.isRead(stream))) unread.add(stream);
  if (unread.size === 0) return;

  // A shard that has no room for links stops reading, but goes on sending marks.
  for (const [crawl, streams] of Map.groupBy(unread, (stream) => stream.crawl)) {
    link.onMark((bytes) => {
      const from = decodeMark(bytes)?.from;
      for (const stream of streams) if (from === undefined || from === stream.index) unread.delete(stream);
    }, crawl);
  }
  await Promise.race([sleep(LISTEN_MS), link.closed]);
  for (const stream of unread) if (!(await link.isRead(stream))) await link.deleteStream(stream);
}

/**
 * Clears away the streams of pods that were killed, since NATS lets no stream expire. A mistake loses nothing: senders
 * keep each batch until it is confirmed, and a shard whose stream is gone makes another.
 */
export class StreamSweeper {
  private readonly stopped = new AbortController();
  private readonly running: Promise<void>;
  private link: NatsLink | undefined;

  constructor(access: NatsAccess, crawl: string) {
    this.running = this.run(access, crawl);
  }

  async close(): Promise<void> {
    this.stopped.abort();
    await Promise.race([this.running, sleep(FINISH_MS, undefined, { ref: false })]);
    await this.link?.disconnect();
  }

  /** It has a connection of its own, since dead streams may have taken the room that the shard's link needs. */
  private async run(access: NatsAccess, crawl: string): Promise<void> {
    const { signal } = this.stopped;
    while (!signal.aborted) {
      // The shard's own link reports a NATS that cannot be used.
      const link = await openLink(access, crawl, 0).catch(() => undefined);
      this.link = link;
      // An account need not allow a look at other jobs' streams.
      if (link) await sweep(link).catch(() => undefined);
      await link?.disconnect();
      await sleep(link ? SWEEP_EVERY_MS : RECONNECT_MS, undefined, { signal }).catch(() => undefined);
    }
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import type { Directive } from "../../crds/control.ts";
import type { Crawler } from "./crawler.ts";
import { writeShardGaps } from "./shard-gaps.ts";
import type { ShardState } from "./shard-state.ts";

/** Most reports take less, and then cost no further round. */
const WAIT_MS = 500;

interface Writing {
  epoch: number;
  cancellation: AbortController;
  /** Gives the report's path. */
  result: Promise<string>;
  isWritten?: true;
}

/** Writes the report of gaps at the end beside the control loop, since a large crawl's logs take minutes to read. */
export class ClosingGaps {
  private readonly state: Pick<ShardState, "folder">;
  private writing: Writing | undefined;

  constructor(state: Pick<ShardState, "folder">) {
    this.state = state;
  }

  /** For each round in which the shard has stopped. Says whether the report is there, and tells of that once. */
  async update(directive: Directive, crawler: Crawler, onWritten: (path: string) => Promise<void>): Promise<boolean> {
    const { epoch, ending, volumes } = directive;
    if (!ending) return true;
    if (this.writing?.epoch !== epoch) {
      await this.cancel();
      const cancellation = new AbortController();
      const { signal } = cancellation;
      const about = { ending, isAlone: volumes.length === 1 };
      const result = writeShardGaps(this.state.folder, crawler.services, about, signal);
      this.writing = { epoch, cancellation, result };
    }
    const { writing } = this;
    if (writing.isWritten) return true;
    const path = await Promise.race([writing.result, sleep(WAIT_MS, undefined, { ref: false })]);
    if (path === undefined) return false;
    await onWritten(path);
    writing.isWritten = true;
    return true;
  }

  async cancel(): Promise<void> {
    const { writing } = this;
    this.writing = undefined;
    writing?.cancellation.abort();
    await writing?.result.catch(() => undefined);
  }
}

import { hash } from "node:crypto";
import type { Readable } from "node:stream";
import type { PageRequest } from "../crds/rendering.ts";

const REPEATS_OF_A_POLL = 4;
const MAX_COUNTED = 10_000;
/** A reply that takes longer is being fetched. A page that asks for the same file without end gets no such allowance. */
const AT_HAND_MS = 100;

/** What a tab's proxy sees of its requests, from the page, its frames and its workers alike. */
export class NetworkActivity {
  /**
   * A connection to the proxy has ended, and requests may have failed with it. Chromium closes them all whenever an
   * address of its machine changes, and no flag keeps it from that.
   */
  readonly disconnected = new AbortController();
  /** Requests that wait for their reply or for more of it, and those of them that are held. */
  private pending = 0;
  private held = 0;
  private lastAt = performance.now();
  private heldSince = 0;
  private waited = 0;
  private readonly counts = new Map<string, number>();

  get quietMs(): number {
    return this.pending > 0 ? 0 : performance.now() - this.lastAt;
  }

  /** The time during which some request was held. */
  get waitedMs(): number {
    return this.waited + (this.held > 0 ? performance.now() - this.heldSince : 0);
  }

  /** Counts a request, and says whether it has been made so often that it is not to be waited for. */
  isPoll({ url }: PageRequest, body: Buffer): boolean {
    const key = hash("sha1", url + body.toString("latin1"));
    const count = (this.counts.get(key) ?? 0) + 1;
    if (count > 1 || this.counts.size < MAX_COUNTED) this.counts.set(key, count);
    return count > REPEATS_OF_A_POLL;
  }

  /** Gives what is to be called once, when the reply begins or the request is dropped. */
  begin(): () => void {
    let isHeld = false;
    const timer = setTimeout(() => {
      isHeld = true;
      if (this.held++ === 0) this.heldSince = performance.now();
    }, AT_HAND_MS);
    this.pending++;
    return () => {
      clearTimeout(timer);
      this.touch();
      this.pending--;
      if (isHeld && --this.held === 0) this.waited += this.lastAt - this.heldSince;
    };
  }

  /** A body is waited for while the browser wants more of it. It may never read a video to its end. */
  follow(body: Readable): void {
    let end: (() => void) | undefined;
    const rest = (): void => {
      end?.();
      end = undefined;
    };
    body.on("pause", rest).once("close", rest);
    body.on("resume", () => {
      if (!body.destroyed && !body.isPaused()) end ??= this.begin();
    });
  }

  touch(): void {
    this.lastAt = performance.now();
  }
}

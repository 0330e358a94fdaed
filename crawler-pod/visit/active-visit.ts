import type { Host } from "../frontier/host/host.ts";
import type { QueueHead } from "../frontier/host/host-queue.ts";

/** A visit that is under way, as reports list it and commands cut it off. */
export class ActiveVisit {
  readonly host: Host;
  readonly head: QueueHead;
  /** For crawl.log's thread field. */
  readonly slot: number;
  readonly since = Date.now();
  /** The kind of its step, for the fetches report. */
  step = "";
  private aborted = false;
  private readonly abandonment = new AbortController();
  private readonly cutOff: (abandoned: AbortSignal) => void;

  /** `cutOff` ends the fetch that was given this signal. */
  constructor(host: Host, head: QueueHead, slot: number, cutOff: (abandoned: AbortSignal) => void) {
    this.host = host;
    this.head = head;
    this.slot = slot;
    this.cutOff = cutOff;
  }

  get abandoned(): AbortSignal {
    return this.abandonment.signal;
  }

  get abortedByUser(): boolean {
    return this.aborted;
  }

  /** Its URI stays queued. */
  abandon(): void {
    this.abandonment.abort();
    this.cutOff(this.abandoned);
  }

  /** Its URI fails, unless its reply is already whole. */
  abort(): void {
    this.aborted = true;
    this.abandon();
  }
}

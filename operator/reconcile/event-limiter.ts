import { LRUCache } from "lru-cache";
import type { JobEvent } from "./events.ts";

const BURST = 25;
const REFILL_MS = 60_000;
/** The same warning is not told again for this long, however often it comes and goes. */
const REPEAT_MS = 10 * 60_000;

interface Allowance {
  tokens: number;
  time: number;
  dropped: number;
  told: Map<string, number>;
}

/** Keeps a job whose trouble comes and goes from flooding the cluster with warnings. Its status always has them. */
export class EventLimiter {
  private readonly allowances = new LRUCache<string, Allowance>({ max: 5000 });

  admit(job: string, events: JobEvent[], now = Date.now()): JobEvent[] {
    const own = this.allowances.get(job) ?? { tokens: BURST, time: now, dropped: 0, told: new Map<string, number>() };
    this.allowances.set(job, own);
    own.tokens = Math.min(BURST, own.tokens + (now - own.time) / REFILL_MS);
    own.time = now;
    for (const [message, time] of own.told) if (now - time >= REPEAT_MS) own.told.delete(message);
    return events.flatMap((event) => {
      if (event.type === "Normal") return event;
      if (own.told.has(event.message)) return [];
      if (own.tokens < 1) {
        own.dropped++;
        return [];
      }
      const note = own.dropped > 0 ? ` (${own.dropped} warnings before this one were left out)` : "";
      own.tokens--;
      own.dropped = 0;
      own.told.set(event.message, now);
      return { ...event, message: event.message + note };
    });
  }
}

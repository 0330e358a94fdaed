/** What a prerequisite found out: a host's addresses, or an origin's robots.txt. */
export interface Expiring {
  expires: number;
  /** It serves at least one URI, or a refresh time shorter than the politeness delay would allow nothing else. */
  unused?: true;
}

/** A prerequisite that failed for good is tried again this soon, if more URIs need it. */
export const RECHECK_MS = 10 * 60_000;

export function freshFor(milliseconds: number): Expiring {
  return { expires: Date.now() + milliseconds, unused: true };
}

export function isFresh({ expires, unused }: Expiring): boolean {
  return Date.now() < expires + (unused ? 3_600_000 : 0);
}

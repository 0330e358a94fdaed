/** Causes hold text that servers choose. Past this many, new ones are counted as one. */
const MAX_CAUSES = 40;
const OTHER_CAUSES = "other causes";

/** The first that matches stands for a cause. */
const PLAIN_WORDS: [RegExp, string][] = [
  [/no such host/, "no such host"],
  [/not a public address/, "a private address: see fetch.allowNetworks"],
  [/inside a cloud/, "an address inside a cloud: see fetch.allowNetworks"],
  [/crawler\.denyNetworks/, "a denied address: see the chart's crawler.denyNetworks"],
  [/ECONNREFUSED/, "connection refused"],
  [/ENETUNREACH|EHOSTUNREACH/, "no route to the host"],
  [/cannot connect: timed out|ETIMEDOUT/, "the connection timed out"],
  [/ECONNRESET|EPIPE|hung up/, "the server hung up"],
  [/refuses the certificate/, "the certificate is refused: see fetch.tls.trust"],
  [/SSL|TLS/, "the TLS handshake failed"],
];

/** A cause without its names and addresses, so that those of many hosts add up. */
export function plainCause(cause: string): string {
  const known = PLAIN_WORDS.find(([form]) => form.test(cause));
  return known?.[1] ?? cause.replace(/cannot look up \S+: |the host was given up[^:]*: /, "").slice(0, 100);
}

export type CauseCounts = Record<string, number>;

/** Gives the name that it is counted under. */
export function countCause(counts: CauseCounts, cause: string, amount = 1): string {
  const plain = plainCause(cause);
  const name = Object.hasOwn(counts, plain) || Object.keys(counts).length < MAX_CAUSES ? plain : OTHER_CAUSES;
  addCount(counts, name, amount);
  return name;
}

/** A count is negative on a shard that takes back what another has counted. */
export function addCount(counts: CauseCounts, name: string, amount: number): void {
  counts[name] = (counts[name] ?? 0) + amount;
  if (counts[name] === 0) delete counts[name];
}

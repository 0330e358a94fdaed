function countOf(hops: string, hop: string): number {
  return hops.length - hops.replaceAll(hop, "").length;
}

/** Hops that are too old to be in the path count as links. */
export function linkHops(hops: string): number {
  return countOf(hops, "L") + (Number.parseInt(hops) || 0);
}

/** Whether the URI hangs off a page by a few embeds and any number of redirects. */
export function isTranscluded(hops: string, maxEmbeds: number, maxGuesses: number): boolean {
  const tail = hops.slice(Math.max(hops.lastIndexOf("L"), hops.lastIndexOf("M")) + 1);
  return tail !== "" && tail.length - countOf(tail, "R") <= maxEmbeds && countOf(tail, "X") <= maxGuesses;
}

/** Whether a run of folders comes too often in a row, as in /a/b/a/b/a/b/: the mark of a relative link gone wrong. */
export function repeatsOver(segments: string[], maxRepeats: number): boolean {
  const folders = segments.length - 1;
  for (let run = 1; run * (maxRepeats + 1) <= folders; run++) {
    for (let i = run, repeated = 0; i < folders; i++) {
      repeated = segments[i] === segments[i - run] ? repeated + 1 : 0;
      if (repeated === run * maxRepeats) return true;
    }
  }
  return false;
}

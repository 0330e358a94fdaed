interface Source<T> {
  pages: AsyncIterator<T[]>;
  held: T[];
  done: boolean;
}

async function refill<T>(source: Source<T>): Promise<void> {
  const next = await source.pages.next();
  if (next.done) source.done = true;
  else source.held = next.value;
}

/**
 * Merges sources that are each sorted by `keyOf`, a page at a time. While a source gives empty pages so does this,
 * which lets a long search show that it is alive.
 */
export async function* mergeSorted<T>(all: AsyncIterable<T[]>[], keyOf: (item: T) => string): AsyncGenerator<T[]> {
  let sources = all.map((pages): Source<T> => ({ pages: pages[Symbol.asyncIterator](), held: [], done: false }));
  const byKey = (a: T, b: T): number => (keyOf(a) < keyOf(b) ? -1 : Number(keyOf(a) > keyOf(b)));
  try {
    while (sources.length > 0) {
      await Promise.all(sources.filter(({ held }) => held.length === 0).map(refill));
      sources = sources.filter(({ done }) => !done);
      // Nothing that is still to come can sort before the least of the last keys held.
      let bound: string | undefined;
      for (const { held } of sources) {
        const last = held.length > 0 ? keyOf(held.at(-1) as T) : "";
        if (bound === undefined || last < bound) bound = last;
      }
      const ready: T[][] = [];
      for (const { held } of sources) {
        const beyond = held.findIndex((item) => keyOf(item) > (bound ?? ""));
        if (beyond !== 0) ready.push(held.splice(0, beyond < 0 ? held.length : beyond));
      }
      yield ready.flat().sort(byKey);
    }
  } finally {
    for (const { pages } of sources) pages.return?.().catch(() => undefined);
  }
}

const TIME_LENGTH = 24;

/** Merges streams of entries that begin with their times, holding one page of each. */
export async function* mergeByTime<T>(
  streams: AsyncIterator<T[]>[],
  textOf: (entry: T) => string,
): AsyncGenerator<T[]> {
  let heads = streams.map((stream) => ({ stream, page: [] as T[], at: 0, over: false }));
  for (;;) {
    await Promise.all(
      heads.map(async (head) => {
        while (!head.over && head.at === head.page.length) {
          const next = await head.stream.next();
          Object.assign(head, next.done ? { over: true } : { page: next.value, at: 0 });
        }
      }),
    );
    heads = heads.filter(({ over }) => !over);
    const [first] = heads;
    if (!first) return;
    const timeOf = ({ page, at }: typeof first): string => textOf(page[at] as T).slice(0, TIME_LENGTH);
    const merged: T[] = [];
    for (let next = first; next.at < next.page.length;) {
      next = heads.reduce((earliest, head) => (timeOf(head) < timeOf(earliest) ? head : earliest));
      merged.push(next.page[next.at++] as T);
    }
    yield merged;
  }
}

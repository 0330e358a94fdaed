/** More than any line that a crawl writes. A longer one is given in parts, none of which has `ended`. */
const MAX_LINE_BYTES = 1 << 20;

export interface Line {
  text: string;
  offset: number;
  /** A line feed follows it. */
  ended: boolean;
}

/** Calls back for each line of a stream, with its offset in bytes. */
export async function eachLine(bytes: AsyncIterable<Buffer>, onLine: (line: Line) => void): Promise<void> {
  let rest: Buffer = Buffer.alloc(0);
  let offset = 0;
  const giveRest = (): void => {
    onLine({ text: rest.toString(), offset, ended: false });
    offset += rest.length;
    rest = Buffer.alloc(0);
  };
  for await (const chunk of bytes) {
    const joined = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let start = 0;
    for (let end = joined.indexOf(10); end >= 0; end = joined.indexOf(10, start)) {
      onLine({ text: joined.toString("utf8", start, end), offset: offset + start, ended: true });
      start = end + 1;
    }
    offset += start;
    rest = joined.subarray(start);
    if (rest.length > MAX_LINE_BYTES) giveRest();
  }
  if (rest.length > 0) giveRest();
}

/** `end` is the first byte that is not wanted. */
export interface Span {
  start: number;
  end: number;
}

/** What a Range header asks of a body. Several ranges, or a malformed one, get the whole, as RFC 9110 allows. */
export function spanOf(range: string, length: number): Span | "whole" | "unsatisfiable" {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(range) ?? [];
  if (!first && !last) return "whole";
  if (first && last && Number(last) < Number(first)) return "whole";
  const start = first ? Number(first) : Math.max(0, length - Number(last));
  const end = first && last ? Math.min(length, Number(last) + 1) : length;
  return start < end ? { start, end } : "unsatisfiable";
}

export async function* within(bytes: AsyncIterable<Buffer>, { start, end }: Span): AsyncGenerator<Buffer> {
  let position = 0;
  for await (const piece of bytes) {
    if (position + piece.length > start) yield piece.subarray(Math.max(0, start - position), end - position);
    position += piece.length;
    if (position >= end) return;
  }
}

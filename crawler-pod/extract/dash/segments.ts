// The segments of one representation, by ISO/IEC 23009-1.
import { attributeOf, childrenOf, type Element, numberOf } from "./element.ts";

/** The part of a period that has segments, in seconds from its start. `end` is unset if the MPD does not say. */
export interface Span {
  start: number;
  end?: number;
}

interface Segment {
  number: number;
  /** It can be beyond what a double holds exactly. */
  time: bigint;
}

function bigintOf(elements: Element[], name: string): bigint | undefined {
  const text = attributeOf(elements, name)?.trim() ?? "";
  return /^\d{1,20}$/.test(text) ? BigInt(text) : undefined;
}

function* inTimeline(
  timeline: Element,
  firstNumber: number,
  endTime: number | undefined,
): Generator<Segment, void, void> {
  const entries = childrenOf(timeline, "s");
  let number = firstNumber;
  let time = 0n;
  for (const [index, entry] of entries.entries()) {
    const duration = bigintOf([entry], "d") ?? 0n;
    const repeats = numberOf([entry], "r") ?? 0;
    time = bigintOf([entry], "t") ?? time;
    // A negative count goes on to the next entry, or to the end of the period.
    const until = Number(bigintOf(entries.slice(index + 1, index + 2), "t") ?? endTime ?? 0);
    const count = repeats >= 0 ? repeats + 1 : Math.max(1, Math.ceil((until - Number(time)) / Number(duration)));
    for (let made = 0; made < count && duration > 0n; made++) {
      yield { number: number++, time };
      time += duration;
    }
  }
}

function* segmentsOf(templates: Element[], { start, end }: Span, isLive: boolean): Generator<Segment, void, void> {
  const timescale = numberOf(templates, "timescale") ?? 1;
  const offset = bigintOf(templates, "presentationtimeoffset") ?? 0n;
  const first = numberOf(templates, "startnumber") ?? 1;
  const [timeline] = templates.flatMap((template) => childrenOf(template, "segmenttimeline"));
  if (timeline) return yield* inTimeline(timeline, first, end === undefined ? end : Number(offset) + end * timescale);
  const duration = numberOf(templates, "duration") ?? 0;
  if (duration <= 0) return yield { number: first, time: offset };
  const inSegments = (seconds: number): number => Number(((seconds * timescale) / duration).toFixed(6));
  // A live segment is there only once it is whole.
  const byTime = end === undefined ? Infinity : (isLive ? Math.floor : Math.ceil)(inSegments(end));
  const count = Math.min(byTime, (numberOf(templates, "endnumber") ?? Infinity) - first + 1);
  if (!(count * duration < 1e21)) return yield { number: first, time: offset };
  for (let index = Math.floor(inSegments(start)); index < count; index++)
    yield { number: first + index, time: offset + BigInt(Math.round(index * duration)) };
}

function filledIn(template: string, values: Record<string, string | undefined>): string {
  return template.replace(/\$(\w{0,16})(?:%0(\d\d?)d)?\$/g, (whole, name: string, width?: string) =>
    name ? (values[name]?.slice(0, 256).padStart(Number(width ?? 0), "0") ?? whole) : "$",
  );
}

/** `levels` are a representation, its set and its period. An empty reference is the base URL itself. */
export function* segmentReferences(
  levels: Element[],
  span: Span,
  isLive: boolean,
): Generator<string | undefined, void, void> {
  const inherited = (name: string): Element[] => levels.flatMap((level) => childrenOf(level, name).slice(0, 1));
  const templates = inherited("segmenttemplate");
  const lists = inherited("segmentlist");
  for (const holder of [...templates, ...lists, ...inherited("segmentbase")]) {
    for (const name of ["initialization", "representationindex"])
      yield attributeOf(childrenOf(holder, name), "sourceurl");
  }
  const listed = lists.map((list) => childrenOf(list, "segmenturl")).find((urls) => urls.length > 0) ?? [];
  for (const segment of listed) yield attributeOf([segment], "media") ?? "";

  const own = { RepresentationID: attributeOf(levels.slice(0, 1), "id"), Bandwidth: attributeOf(levels, "bandwidth") };
  const initialization = attributeOf(templates, "initialization");
  const media = attributeOf(templates, "media");
  if (initialization) yield filledIn(initialization, own);
  if (!media) return listed.length > 0 ? undefined : yield "";
  for (const { number, time } of segmentsOf(templates, span, isLive))
    yield filledIn(media, { ...own, Number: String(number), Time: String(time) });
}

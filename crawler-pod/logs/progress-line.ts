// The lines of progress-statistics.log, in Heritrix's columns.

export const PROGRESS_HEADER =
  "           timestamp  discovered      queued   downloaded       doc/s(avg)  KB/s(avg)   dl-failures   busy-thread   mem-use-KB  heap-size-KB   congestion   max-depth   avg-depth";
const COLUMN_ENDS = [32, 44, 57, 74, 85, 99, 113, 126, 140, 153, 165, 177];

const FIGURES = [
  "discovered",
  "queued",
  "downloaded",
  "documentsPerSecond",
  "averageDocumentsPerSecond",
  "kbPerSecond",
  "averageKbPerSecond",
  "failed",
  "fetching",
  "memoryKb",
  "heapKb",
  "congestion",
  "maxDepth",
  "averageDepth",
] as const;

export type ProgressFigures = { time: string } & Record<(typeof FIGURES)[number], number>;

export function progressLine(of: ProgressFigures): string {
  const short = (value: number): number => Number(value.toFixed(2));
  const cells = [
    of.discovered,
    of.queued,
    of.downloaded,
    `${short(of.documentsPerSecond)}(${short(of.averageDocumentsPerSecond)})`,
    `${Math.round(of.kbPerSecond)}(${Math.round(of.averageKbPerSecond)})`,
    of.failed,
    of.fetching,
    of.memoryKb,
    of.heapKb,
    short(of.congestion),
    of.maxDepth,
    Math.round(of.averageDepth),
  ];
  return cells.reduce<string>(
    (line, cell, index) => line + ` ${cell}`.padStart((COLUMN_ENDS[index] ?? 0) - line.length),
    of.time,
  );
}

export function parseProgressLine(line: string): ProgressFigures {
  const [time = "", ...numbers] = line.split(/[ ()]+/);
  return {
    time,
    ...Object.fromEntries(FIGURES.map((name, index) => [name, Number(numbers[index]) || 0])),
  } as ProgressFigures;
}

/** The job's line, from the latest of each shard. */
export function sumProgress(time: string, lines: ProgressFigures[]): ProgressFigures {
  const sum = Object.fromEntries(
    FIGURES.map((name) => [name, lines.reduce((total, line) => total + line[name], 0)]),
  ) as Omit<ProgressFigures, "time">;
  const busy = lines.filter(({ queued }) => queued > 0);
  const queues = busy.reduce((total, { queued, averageDepth }) => total + queued / Math.max(1, averageDepth), 0);
  return {
    ...sum,
    time,
    congestion: sum.congestion / Math.max(1, busy.length),
    maxDepth: Math.max(0, ...lines.map(({ maxDepth }) => maxDepth)),
    averageDepth: queues && sum.queued / queues,
  };
}

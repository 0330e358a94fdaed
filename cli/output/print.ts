import { once } from "node:events";
import { inChunks } from "../../crawler-pod/reports/write-reports.ts";
import { printable } from "../../crds/values/input-error.ts";

// As in `trawl logs | head`.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit(0);
});

/** Crawled text may hold a terminal's control characters, so all are escaped but the ends of lines. */
export async function printLines(lines: Iterable<string>): Promise<void> {
  for (const chunk of inChunks(lines)) {
    const text = chunk.replace(/[^\n -~]+/g, (run) => printable(run, Infinity));
    if (text && !process.stdout.write(text)) await once(process.stdout, "drain");
  }
}

/** JSON leaves some control characters as they are. */
export function jsonOf(value: unknown, indent?: number): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f\p{Cf}\u2028\u2029]/gu, (char) =>
    char.split("").map(escape).join(""),
  );
}

export function print({ output }: { output?: string }, data: unknown, lines: () => Iterable<string>): Promise<void> {
  return printLines(output === "json" ? [jsonOf(data, 2)] : lines());
}

export function count(number: number | undefined): string {
  return number?.toLocaleString("en", { maximumFractionDigits: 1 }) ?? "-";
}

/** Columns as kubectl lays them out. */
export function table(rows: string[][]): string[] {
  const cells = rows.map((row) => row.map((cell) => printable(cell, 400)));
  const widths = cells[0]?.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0))) ?? [];
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("   ")
      .trimEnd(),
  );
}

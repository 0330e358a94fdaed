import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";

const countBy = (all, keyOf) =>
  Object.fromEntries(Object.entries(Object.groupBy(all, keyOf)).map(([key, group]) => [key, group.length]));

export const readReport = (out, name) => readFileSync(join(out, "reports", `${name}-report.txt`), "utf8");

/** Checks the job's report files against its crawl.log and its archives, as `readCrawl` gives them. */
export function expectReportsAgree(out, { log, records }) {
  const rows = (name) =>
    readReport(out, name)
      .split("\n")
      .slice(1, -1)
      .map((row) => row.split(" "));
  const counts = (name, column) =>
    Object.fromEntries(
      rows(name)
        .filter(([urls]) => urls > 0)
        .map((row) => [row[column], Number(row[0])]),
    );
  const fetched = log.filter(({ status }) => status > 0);
  const bytes = records.reduce((sum, { content }) => sum + content.length, 0);

  expect(counts("responsecode", 1)).toEqual(countBy(fetched, ({ status }) => status));
  expect(counts("mimetype", 2)).toEqual(countBy(fetched, ({ type }) => type));
  expect(counts("hosts", 2)).toEqual(
    countBy(fetched, ({ url }) => (url.startsWith("dns:") ? "dns:" : new URL(url).hostname)),
  );
  for (const name of ["hosts", "mimetype"])
    expect(rows(name).reduce((sum, row) => sum + Number(row[1]), 0)).toBe(bytes);
  const crawl = readReport(out, "crawl");
  expect(crawl).toContain(`URIs processed: ${log.length}\nURI successes: ${records.length}\n`);
  expect(crawl).toContain(`total crawled bytes: ${bytes} (`);
}

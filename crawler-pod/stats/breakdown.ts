/** Servers can make up any number of media types. Past this many rows, new ones are counted as one. */
const MAX_ROWS = 2000;
const OTHER_TYPES = "other";

export type Group = "status" | "type" | "processor";

/** A number of URIs, and their bytes or links. */
export type Row = [uris: number, amount: number];

/** By a group, a space and a name. */
export type Breakdown = Record<string, Row>;

function addToRow(breakdown: Breakdown, key: string, uris: number, amount: number): void {
  const row = breakdown[key] ?? [0, 0];
  row[0] += uris;
  row[1] += amount;
  breakdown[key] = row;
}

export function countIn(breakdown: Breakdown, group: Group, name: string | number, amount: number): void {
  let key = `${group} ${name}`;
  if (group === "type" && !breakdown[key] && Object.keys(breakdown).length >= MAX_ROWS) key = `type ${OTHER_TYPES}`;
  addToRow(breakdown, key, 1, amount);
}

export function addBreakdown(sum: Breakdown, more: Breakdown): Breakdown {
  for (const [key, [uris, amount]] of Object.entries(more)) addToRow(sum, key, uris, amount);
  return sum;
}

/** The most frequent first. */
export function rowsIn(breakdown: Breakdown, group: Group): { name: string; uris: number; amount: number }[] {
  return Object.entries(breakdown)
    .filter(([key]) => key.startsWith(`${group} `))
    .map(([key, [uris, amount]]) => ({ name: key.slice(group.length + 1), uris, amount }))
    .sort((a, b) => b.uris - a.uris || (a.name < b.name ? -1 : 1));
}

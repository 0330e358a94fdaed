// How Heritrix and Trawl name the parts of a recovery journal. The newest has the journal's name, and the others add:
//   .cp00001-20200131120000          Heritrix 3, at a checkpoint
//   .00001, .PREFIX00001             Heritrix 1, at a checkpoint
//   .cp00001, .cp00001-NAME          Trawl, at a checkpoint
//   .20200131120000, with 000 or not Trawl, at a rotation or an upload

export interface PartName {
  /** The name of its journal's newest part. */
  journal: string;
  /** Of the checkpoint that ended it. */
  number?: number;
  /** When it ended, in digits. */
  time?: string;
}

export function parsePartName(name: string): PartName {
  const [, journal = name, suffix = ""] = /^(.+?\.gz)\.([^/]+)$/.exec(name) ?? [];
  if (/^\d{14}(\d{3})?$/.test(suffix)) return { journal, time: suffix };
  const [, number, time] =
    /^cp(\d{5,})(?:-(\d{14})|-[\w.-]+)?$/.exec(suffix) ?? /^(?:[\w-]*[A-Za-z_-])?(\d{5,6})$/.exec(suffix) ?? [];
  return number ? { journal, number: Number(number), time } : { journal: name };
}

/** The numbers that are left out between some, such as "2, 5 to 7". Empty if there are none. */
export function gapsIn(numbers: number[]): string {
  const sorted = numbers.toSorted((a, b) => a - b);
  const gaps = sorted.flatMap((number, index) => {
    const first = (sorted[index - 1] ?? number) + 1;
    if (first >= number) return [];
    return first === number - 1 ? String(first) : `${first} to ${number - 1}`;
  });
  return gaps.join(", ");
}

// What has become of the rows of a list, as a job's status and the commands show it.
import { z } from "zod";

export const listAccountSchema = z.object({
  name: z.string().describe("The field, ConfigMap key, file or URL."),
  read: z.int().describe("Its rows: taken + skipped. A row has several lines if one of its cells has."),
  taken: z.int().describe("Rows that gave an entry."),
  entries: z.int().describe("The seeds or places in those rows, repeats included."),
  skipped: z.int().describe("Rows that gave none: invalid + headings + comments + blank."),
  invalid: z.int().describe("Rows with no URL that can be taken. They cause warnings."),
  headings: z.int().describe("Titles and the header."),
  comments: z.int().describe("Rows that begin with #."),
  blank: z.int().describe("Empty rows."),
  firstSkipped: z.array(z.string()).describe("The first few skipped rows, each with its line and the cause."),
  notes: z
    .array(z.string())
    .describe("What was assumed or left out in rows that were taken, such as other columns' URLs."),
});

export type ListAccount = z.output<typeof listAccountSchema>;

const COUNTS = ["read", "taken", "entries", "skipped", "invalid", "headings", "comments", "blank"] as const;
const MAX_ACCOUNTS = 20;
export const MAX_LINES_NAMED = 10;

export function emptyAccount(name: string): ListAccount {
  const counts = Object.fromEntries(COUNTS.map((count) => [count, 0])) as Record<(typeof COUNTS)[number], number>;
  return { name, ...counts, firstSkipped: [], notes: [] };
}

/** A status has a bound on its size, so the lists beyond the first few are added up. */
export function boundedAccounts(accounts: ListAccount[]): ListAccount[] {
  if (accounts.length <= MAX_ACCOUNTS) return accounts;
  const rest = accounts.slice(MAX_ACCOUNTS - 1);
  const sum = emptyAccount(`${rest.length} more lists`);
  for (const count of COUNTS) sum[count] = rest.reduce((total, account) => total + account[count], 0);
  for (const field of ["firstSkipped", "notes"] as const)
    sum[field] = rest.flatMap((one) => one[field].map((line) => `${one.name} ${line}`)).slice(0, MAX_LINES_NAMED);
  return [...accounts.slice(0, MAX_ACCOUNTS - 1), sum];
}

function counted(number: number, one: string, many = one): string {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}

/** A line of counts, and below it the rows that are not among the `warnings` which the reader is shown anyway. */
export function accountLines(account: ListAccount, warnings: string[] = []): string[] {
  const { name, read, taken, entries, skipped, invalid, headings, comments, blank } = account;
  const causes = [
    invalid && counted(invalid, "invalid"),
    headings && counted(headings, "heading", "headings"),
    comments && counted(comments, "comment", "comments"),
    blank && counted(blank, "blank"),
  ].filter(Boolean);
  const counts = [
    `${counted(read, "row", "rows")} read`,
    counted(taken, "taken") + (entries === taken ? "" : ` (${counted(entries, "entries")})`),
    counted(skipped, "skipped") + (skipped > 0 ? ` (${causes.join(", ")})` : ""),
  ];
  const details = [...account.firstSkipped, ...account.notes].filter(
    (line) => !warnings.some((warning) => warning.startsWith(name) && warning.endsWith(line)),
  );
  return [`${name}: ${counts.join(", ")}`, ...details.map((line) => `  ${line}`)];
}

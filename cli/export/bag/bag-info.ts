import { TRAWL_VERSION } from "../../../crds/resource.ts";
import type { WrittenSettings } from "../../../crds/settings.ts";
import type { JobState } from "../../job/job.ts";

const MAX_LINE_LENGTH = 79;

export interface BaggedCrawl {
  /** Its folder in data/. */
  name: string;
  state: JobState;
  identity: WrittenSettings["identity"];
}

/** A long value goes on in indented lines. */
function element(label: string, value: string): string {
  const lines: string[] = [];
  let line = `${label}:`;
  for (const [place, word] of value.split(" ").entries()) {
    if (place > 0 && line.length + 1 + word.length > MAX_LINE_LENGTH) {
      lines.push(line);
      line = "";
    }
    line += ` ${word}`;
  }
  return `${[...lines, line].join("\n")}\n`;
}

function decimalSize(bytes: number): string {
  const power = Math.min(4, Math.max(1, Math.floor(Math.log10(Math.max(1, bytes)) / 3)));
  return `${(bytes / 1000 ** power).toFixed(1)} ${"KMGT".charAt(power - 1)}B`;
}

function summaryOf({ name, state: { status } }: BaggedCrawl): string {
  const { startTime, phase } = status;
  return [`data/${name} is a web crawl by Trawl`, startTime && `begun ${startTime}`, phase && `in the phase ${phase}`]
    .filter(Boolean)
    .join(", ");
}

/** bag-info.txt. Its labels are those that RFC 8493 reserves, and the Bag-Software-Agent that most tools write. */
export function bagInfo(crawls: BaggedCrawl[], payload: { bytes: number; files: number }, warnings: string[]): string {
  const elements: [string, (string | undefined)[]][] = [
    ["Source-Organization", crawls.map(({ identity }) => identity?.organization)],
    ["Contact-Name", crawls.map(({ identity }) => identity?.operator)],
    ["Contact-Email", crawls.map(({ identity }) => identity?.from)],
    ["External-Description", crawls.map(({ state }) => state.spec.description)],
    ["External-Identifier", crawls.map(({ name }) => name)],
    ["Internal-Sender-Description", [...crawls.map(summaryOf), ...warnings]],
    ["Bagging-Date", [new Date().toISOString().slice(0, 10)]],
    ["Bag-Software-Agent", [`Trawl ${TRAWL_VERSION}`]],
    ["Bag-Size", [decimalSize(payload.bytes)]],
    ["Payload-Oxum", [`${payload.bytes}.${payload.files}`]],
  ];
  return elements
    .flatMap(([label, values]) => {
      const lines = new Set(values.map((value = "") => value.replace(/[\s\p{Cc}]+/gu, " ").trim()));
      return [...lines].filter(Boolean).map((value) => element(label, value));
    })
    .join("");
}

import { parseSeedLine } from "../../../crds/values/seeds.ts";
import { Harmless } from "../model/omissions.ts";
import { type Entry, MissingFile } from "../read/lists.ts";
import type { Translation } from "./translation.ts";

/** A list is checked once, although its job is translated again for each overlay. */
const checked = new WeakMap<Entry[], { seeds: Entry[]; prefixLines: Entry[] }>();

function splitSeedList(entries: Entry[], { omissions }: Translation): { seeds: Entry[]; prefixLines: Entry[] } {
  const isSeed = ({ text, place }: Entry): boolean => {
    const parsed = parseSeedLine(text);
    if (parsed?.kind !== "invalid") return parsed?.kind === "seed";
    // Heritrix could not crawl a plain word, such as a title, either.
    const grave = /[.:/{@$_]/.test(text);
    const reason = grave ? "a seed cannot be crawled. Mend the line, or remove it" : "a line of the seeds is no URL";
    omissions.add({ place, setting: parsed.fault, reason, grave });
    return false;
  };
  const isPrefix = ({ text }: Entry): boolean => /^[+-]/.test(text);
  return { seeds: entries.filter((entry) => !isPrefix(entry) && isSeed(entry)), prefixLines: entries.filter(isPrefix) };
}

export function readSeeds(translation: Translation): void {
  for (const { module, role } of translation.withRole("seeds", "scope")) {
    const key = role === "seeds" ? "textsource" : "seedsfile";
    translation.carry(module, key, () => {
      try {
        const entries = translation.lists.entriesOf(module.take(key));
        const { seeds, prefixLines } = checked.get(entries) ?? splitSeedList(entries, translation);
        checked.set(entries, { seeds, prefixLines });
        translation.seeds = translation.seeds.length === 0 ? seeds : translation.seeds.concat(seeds);
        translation.prefixLines = translation.prefixLines.concat(prefixLines);
      } catch (error) {
        // A job with no seeds does not start.
        const isOnlyList = translation.withRole("seeds", "scope").length === 1;
        throw error instanceof MissingFile && isOnlyList
          ? new Harmless(`${error.message}. The job does not start without seeds`)
          : error;
      }
    });
  }
}

export function listIgnoredLines({ prefixLines, takenLines, omissions }: Translation): void {
  const reason =
    "no rule of the job takes this line of the seeds, so Heritrix ignored it. Add it to spec.seeds to have it";
  for (const { text, place } of prefixLines.filter((line) => !takenLines.has(line)))
    omissions.add({ place, setting: text.slice(0, 120), reason, grave: false });
}

/** To Trawl, as to the prefix rules of Heritrix 1, a host with no slash after it stands for its subdomains too. */
export function closeBareHosts(translation: Translation): void {
  const { version, rulesRead, omissions } = translation;
  const isBare = ({ text }: Entry): boolean => /^(\w+:\/\/)?[^/?#]+$/.test(text);
  const opensThem = [...rulesRead].some(({ kind }) => kind === "NASSurtPrefixedDecideRule");
  const first = translation.seeds.find(isBare);
  const closesThem = version === 3 ? !opensThem : translation.get("scope.preset") === "Path";
  if (!closesThem || !first) return;
  translation.seeds = translation.seeds.map((seed) => (isBare(seed) ? { ...seed, text: `${seed.text}/` } : seed));
  const reason = "Heritrix took no subdomains for a seed that is only a host, so this and all such seeds get a slash";
  omissions.add({ place: first.place, setting: first.text, reason, grave: false });
}

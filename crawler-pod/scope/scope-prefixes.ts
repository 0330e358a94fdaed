import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import type { Settings } from "../../crds/settings.ts";
import type { Places } from "../../crds/settings/conditions.ts";
import { parsePlace, type SeedLine } from "../../crds/values/seeds.ts";
import type { Source } from "../../crds/values/sources.ts";
import { sourceName } from "../../crds/values/source-name.ts";
import { PrefixSet } from "./prefix-set.ts";
import { excludedPrefixes, prefixesOf, prefixesOfRedirect, type Reach } from "./seed-prefixes.ts";

function prefixesOfMove(move: string, reach: Reach): string[] {
  const [from = "", to = ""] = move.split(" ");
  return prefixesOfRedirect(from, to, reach);
}

/** The parts of the web that a plan's seeds and lists stand for. */
export class ScopePrefixes {
  /** What the preset accepts. */
  private readonly included: PrefixSet[];
  /** What the `-` lines name. */
  readonly excluded: PrefixSet;
  private readonly plan: Pick<CrawlPlan, "seeds" | "contents">;
  private readonly moves: string[];
  private readonly ignoresCase: boolean;
  private readonly ofSeeds = new Map<Reach, PrefixSet>();

  constructor(
    plan: Pick<CrawlPlan, "seeds" | "contents">,
    { preset, seedsAsPrefixes, prefixesFrom, prefixesIgnoreCase }: Settings["scope"],
    moves: string[],
  ) {
    this.plan = plan;
    this.ignoresCase = prefixesIgnoreCase;
    this.moves = [...moves];
    const lines = [...this.targets("include"), ...this.listed(prefixesFrom)];
    this.included = [this.setOf(lines.flatMap((line) => prefixesOf(line, "Prefix")))];
    if (seedsAsPrefixes) this.included.push(this.seedSet(preset));
    this.excluded = this.setOf(this.targets("exclude").flatMap(excludedPrefixes));
  }

  get moveCount(): number {
    return this.moves.length;
  }

  includes(surt: string): boolean {
    return this.included.some((set) => set.coversSurt(surt));
  }

  /** The sets that a condition's places make up. */
  of({ seeds, list = [], listsFrom = [] }: Places, reach: Reach): PrefixSet[] {
    const written = list.map(parsePlace).flatMap((line) => (line && line.kind !== "invalid" ? line.target : []));
    const own = this.setOf([...written, ...this.listed(listsFrom)].flatMap((target) => prefixesOf(target, reach)));
    return seeds ? [own, this.seedSet(reach)] : [own];
  }

  /** A move is a seed's URL, a space, and the URL that it redirects to. */
  addMove(move: string): void {
    this.moves.push(move);
    for (const [reach, set] of this.ofSeeds) for (const prefix of prefixesOfMove(move, reach)) set.add(prefix);
  }

  /** Sorted and without redundant ones, in the form of seed lines. */
  dump(): string[] {
    const included = this.setOf(this.included.flatMap((set) => set.list())).list();
    return [...included.map((prefix) => `+${prefix}`), ...this.excluded.list().map((prefix) => `-${prefix}`)];
  }

  private setOf(prefixes: string[]): PrefixSet {
    return new PrefixSet(prefixes, this.ignoresCase);
  }

  private targets(kind: SeedLine["kind"]): string[] {
    return this.plan.seeds.filter((line) => line.kind === kind).map(({ target }) => target);
  }

  private listed(sources: Source[]): string[] {
    return sources.flatMap((source) => this.plan.contents[sourceName(source)] ?? []);
  }

  private seedSet(reach: Reach): PrefixSet {
    let set = this.ofSeeds.get(reach);
    if (!set) {
      const own = this.targets("seed").flatMap((target) => prefixesOf(target, reach));
      set = this.setOf([...own, ...this.moves.flatMap((move) => prefixesOfMove(move, reach))]);
      this.ofSeeds.set(reach, set);
    }
    return set;
  }
}

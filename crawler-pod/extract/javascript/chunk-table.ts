// A bundler's runtime makes the name of each chunk from its id, with tables of names and hashes.
import type { Concatenation, Part } from "./concatenation.ts";
import type { Tokens } from "./tokens.ts";

/** What webpack lists for a chunk that has no style sheet: the hash of nothing, by MD4 and by xxHash. */
const HASH_OF_NOTHING = /^(31d6cfe0|ef46db37)/;
const CHUNK_FILE = /\.(m?js|css)(\?|$)/;
const MAX_PARTS = 16;

/** A function from a chunk's id to its file. */
export interface ChunkNamer {
  parts: Part[];
  /** The variable that holds the id. */
  key: string;
  /** Set if it is for this one id. */
  only?: string;
}

/** What a script says of its chunks, wherever in it that stands. */
export class ChunkTable {
  /** A literal, which is relative to the page. */
  publicPath: string | undefined;
  /** What is added to the script's own folder, if the runtime works that out. */
  fromScript = "";
  private readonly namers: ChunkNamer[] = [];
  private readonly ids = new Set<string>();
  private fullHash: string | undefined;

  get isEmpty(): boolean {
    return this.namers.length === 0;
  }

  /** Looks at the name at an index, which follows a dot. */
  note(tokens: Tokens, index: number): void {
    const name = tokens.at(index);
    if (name === "e" && tokens.at(index + 1) === "(" && tokens.at(index + 3) === ")" && !tokens.nameAt(index + 2)) {
      const id = tokens.keyAt(index + 2);
      if (id !== undefined) this.ids.add(id);
    }
    if (tokens.at(index + 1) !== "=") return;
    if (name === "p" && tokens.at(index + 3) !== "+") this.publicPath ??= tokens.stringAt(index + 2);
    else if (name === "p")
      this.fromScript = /^(\.\.\/)+$/.exec(tokens.stringAt(index + 4) ?? "")?.[0] ?? this.fromScript;
    else if (name === "h") {
      const offsets = [5, 6, 7].map((offset) => tokens.stringAt(index + offset));
      this.fullHash ??= offsets.find((text) => text !== undefined && /^[\da-f]{4,32}$/.test(text));
    }
  }

  /** Keeps an expression if it names chunks, and says whether it does. */
  take(tokens: Tokens, { start, parts }: Concatenation): boolean {
    if (parts.length > MAX_PARTS || !parts.some((part) => part.kind === "text" && CHUNK_FILE.test(part.text)))
      return false;
    const table = parts.find((part) => part.kind === "table");
    const namer = table ? { key: table.key } : (specialCase(tokens, start) ?? tablelessNamer(tokens, start, parts));
    if (namer) this.namers.push({ ...namer, parts });
    return namer !== undefined;
  }

  /** Relative to the public path. */
  *files(): Generator<string> {
    for (const namer of this.namers) {
      for (const id of this.idsOf(namer)) {
        const pieces = namer.parts.map((part, index) => this.pieceOf(part, index, namer.key, id));
        if (!pieces.includes(undefined)) yield pieces.join("");
      }
    }
  }

  private idsOf({ parts, only }: ChunkNamer): Iterable<string> {
    if (only !== undefined) return [only];
    const tables = parts.filter((part) => part.kind === "table");
    const whole = tables.find(({ orKey }) => !orKey);
    return whole?.entries.keys() ?? new Set([...tables.flatMap(({ entries }) => [...entries.keys()]), ...this.ids]);
  }

  private pieceOf(part: Part, index: number, key: string, id: string): string | undefined {
    if (part.kind === "text") return part.text;
    if (part.kind === "table") {
      const value = part.entries.get(id) ?? (part.orKey ? id : undefined);
      return HASH_OF_NOTHING.test(value ?? "") ? undefined : value;
    }
    if (part.name === key) return id;
    // What comes first is the public path.
    return part.name === "h" ? this.fullHash : index === 0 ? "" : undefined;
  }
}

/** `7 === id ? "chunks/" + id + "-hash.js" : …` */
function specialCase(tokens: Tokens, start: number): Omit<ChunkNamer, "parts"> | undefined {
  if (!tokens.spells(start - 3, "===") || tokens.at(start - 1) !== "?") return undefined;
  const keyIndex = tokens.nameAt(start - 2) ? start - 2 : start - 4;
  const key = tokens.nameAt(keyIndex);
  const idIndex = 2 * (start - 3) - keyIndex;
  const only = tokens.typeAt(idIndex) === "NumericLiteral" ? tokens.keyAt(idIndex) : undefined;
  return key === undefined || only === undefined ? undefined : { key, only };
}

/** `.u = id => id + ".js"` since webpack 5, and `.p + "" + id + ".js"` before. */
function tablelessNamer(tokens: Tokens, start: number, parts: Part[]): Omit<ChunkNamer, "parts"> | undefined {
  const names = parts.flatMap((part) => (part.kind === "variable" ? part.name : []));
  const key = names.find((name) => name !== "p" && name !== "h");
  const isAssigned = [5, 6, 7, 8, 9, 10].some((back) => tokens.spells(start - back, ".", "u", "="));
  return key && (isAssigned || (names[0] === "p" && tokens.at(start + 1) === ".")) ? { key } : undefined;
}

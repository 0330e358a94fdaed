import type { GuessRank } from "../uri/crawl-uri.ts";
import { guessOf } from "./guess.ts";
import type { ChunkTable } from "./javascript/chunk-table.ts";
import type { Constants } from "./javascript/constants.ts";
import type { StringUse } from "./javascript/string-use.ts";
import { Filler, hasBlank, hasRoot, lacksOnlyRoot, type Template, variableAt } from "./javascript/template.ts";
import { hasFileName, isAbsolute, isLikelyUrl } from "./likely-url.ts";
import type { Link, Reference } from "./link.ts";
import { type ScriptBases, withPlaces } from "./script-bases.ts";

const MAX_ROOTS = 2;
/** The name under which webpack keeps the folder of all its output. */
const PUBLIC_PATH = "p";

function inFolder(folder: string, path: string): string {
  return folder.endsWith("/") ? folder + path.replace(/^\//, "") : folder + path;
}

/** Guesses at the URLs that a script puts together from pieces. */
export class Composer {
  private readonly bases: ScriptBases;
  private readonly constants: Constants;
  private readonly chunks: ChunkTable;
  private readonly filler: Filler;

  constructor(bases: ScriptBases, constants: Constants, chunks: ChunkTable, scriptUrl = "") {
    this.bases = bases;
    this.constants = constants;
    this.chunks = chunks;
    this.filler = new Filler(constants, /\.min\.js($|\?)/.test(scriptUrl) ? ".min" : "");
  }

  /** Only files are guessed at, and only on the script's own sites: a path with an id in it is seldom right. */
  linksOf(template: Template, use: StringUse): Link[] {
    const [, path = "", query = ""] = /^([^?#]*)([^#]*)/.exec(template.text) ?? [];
    const ending = hasBlank(query) ? "" : query;
    const rest = hasRoot(template) ? path.slice(1) : path;
    const isWritten = lacksOnlyRoot(template);
    // A name with nothing but an extension to it could be in any folder.
    if (isAbsolute(path) || (!isWritten && !/[a-z/]/i.test(rest.replace(/\.\w+$/, "")))) return [];
    const rank: GuessRank = isWritten ? (use === "plain" ? "plain" : "named") : "composed";
    const isWanted = (file: string): boolean =>
      isLikelyUrl(file) && (hasFileName(file) || (isWritten && use === "loaded"));
    return this.filler
      .fill(rest, template)
      .filter(isWanted)
      .map((file) => withPlaces(guessOf(file, rank), this.placesOf(file + ending, template, use)));
  }

  /** RequireJS and its like have a folder for all modules, and others for some by the start of their names. */
  amdLink(name: string): Link {
    const [first = ""] = name.split("/", 1);
    const [alias] = this.constants.valuesOf(first).filter((value) => value.includes("/"));
    const file = `${(alias === undefined ? name : alias + name.slice(first.length)).replace(/\.js$/, "")}.js`;
    const roots = this.constants.foldersOf("baseUrl").slice(0, MAX_ROOTS);
    const rooted = roots.map((root): Reference => ({ reference: inFolder(root, `/${file}`), fromPage: true }));
    const places = /^[./]|:/.test(file) ? [{ reference: file }] : [...rooted, ...this.bases.ofPathUnderRoot(file)];
    return withPlaces(guessOf(file, "named"), places);
  }

  private placesOf(file: string, template: Template, use: StringUse): Reference[] {
    if (!hasRoot(template))
      return use === "import" || use === "besideScript" ? [{ reference: file }] : this.bases.ofString(file);
    const { name, choices } = variableAt(template.text, template);
    if (name === PUBLIC_PATH) return this.bases.ofChunk(file, this.chunks);
    const roots = [...this.constants.foldersOf(name), ...choices.filter((choice) => choice.includes("/"))];
    const known = roots
      .slice(0, MAX_ROOTS)
      .map((root): Reference => ({ reference: inFolder(root, file), fromPage: true }));
    return [...known, ...this.bases.ofPathUnderRoot(file, lacksOnlyRoot(template))];
  }
}

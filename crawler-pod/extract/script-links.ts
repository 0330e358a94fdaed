import type { GuessRank } from "../uri/crawl-uri.ts";
import { Composer } from "./composed-links.ts";
import { destinationOf, guessIfLikely, guessOf } from "./guess.ts";
import { ChunkTable } from "./javascript/chunk-table.ts";
import { concatenationAround } from "./javascript/concatenation.ts";
import { Constants } from "./javascript/constants.ts";
import { forEachString, jsonIn } from "./javascript/json-strings.ts";
import { type StringUse, useOf, useUnder } from "./javascript/string-use.ts";
import { hasBlank, lacksOnlyRoot, type Template, templateOf } from "./javascript/template.ts";
import { type Tokens, tokenWindows } from "./javascript/tokens.ts";
import { hasFileName, mayBeUrl } from "./likely-url.ts";
import type { Link } from "./link.ts";
import { withQuotedStrings } from "./quoted-strings.ts";
import { ScriptBases, withPlaces } from "./script-bases.ts";
import { mayHoldUrl, type NestedReaders, stringLinks } from "./string-links.ts";

/** How deep JSON is read inside strings. */
const MAX_NESTING = 2;
/** Each of these makes several strings from one. */
const MAX_TEMPLATES = 2000;
const MAX_CHUNKS = 20_000;
const MAX_TEMPLATE_LENGTH = 500;
/** Of a line of code in a string. A longer one is a sample in a manual. */
const MAX_CODE_LENGTH = 300;
/** A string that has none of these is a URL only if it is used as one. */
const MAY_HOLD_URL = /[./]|%2F/i;
/** What a bundle calls the modules that are in it. */
const MODULE_NAME = /^(\.\.?\/)+[^.?]*[^./?]$/;
const QUOTED = /(["'`])([^\s"'`<>]{3,4096})(?=\\*\1)/g;

export interface ScriptOptions {
  /** Unset for a script that is inside a page. */
  url?: string;
  /** Those of the page, to which the script's own are added. */
  constants?: Constants;
  /** Whether to guess at the names in URLs that the script puts together. */
  composes?: boolean;
  /** Whether to add every quoted string that looks like a URL, however it is used. */
  allQuoted?: boolean;
  /** Called if it has more chunks or templates than are read. */
  onCut?: () => void;
  markup?: NestedReaders["markup"];
  nesting?: number;
}

/** For text that is no valid script: whatever stands between two quotes. */
function quotedLinks(text: string): Link[] {
  const plain = (quoted = ""): string => quoted.replace(/\\+(\/|$)/g, "$1");
  return [...text.matchAll(QUOTED)].flatMap((match) => guessIfLikely(plain(match[2])));
}

class ScriptReader {
  private readonly options: ScriptOptions;
  private readonly constants: Constants;
  private readonly chunks = new ChunkTable();
  private readonly nested: NestedReaders;
  private readonly links: Link[] = [];
  /** Strings whose folder may be told by what comes later in the script. */
  private readonly unplaced: Link[] = [];
  private readonly templates: [template: Template, use: StringUse][] = [];
  private readonly amdModules: string[] = [];

  constructor(options: ScriptOptions) {
    const { markup, onCut, nesting = 0 } = options;
    this.options = options;
    this.constants = options.constants ?? new Constants();
    const script = (text: string): Link[] => {
      if (nesting < MAX_NESTING && /^[\w:]{0,20}[[{]/.test(text))
        return scriptLinks(text, { markup, onCut, nesting: nesting + 1 });
      return text.length <= MAX_CODE_LENGTH && !text.includes("\n") ? quotedLinks(text) : [];
    };
    this.nested = { markup, script };
  }

  read(script: string): Link[] {
    const data = jsonIn(script);
    if (data !== undefined) this.readData(data);
    else
      for (const tokens of tokenWindows(script, (rest) => this.addUnplaced(quotedLinks(rest)))) this.readTokens(tokens);
    const { url, composes, onCut } = this.options;
    const isDone = this.unplaced.length + this.templates.length + this.amdModules.length === 0;
    if (isDone && this.chunks.isEmpty) return this.links;
    const bases = new ScriptBases(url, script, this.constants);
    const placed = this.unplaced.map((link) => withPlaces(link, bases.ofString(link.reference)));
    const files = [...this.chunks.files().take(MAX_CHUNKS + 1)];
    if (files.length > MAX_CHUNKS) onCut?.();
    const chunks = files
      .slice(0, MAX_CHUNKS)
      .filter(mayBeUrl)
      .map((file) => withPlaces(guessOf(file, "loaded"), bases.ofChunk(file, this.chunks)));
    const composer = new Composer(bases, this.constants, this.chunks, url);
    const templates = this.templates.filter(([template]) => composes === true || lacksOnlyRoot(template));
    return [
      ...this.links,
      ...placed,
      ...chunks,
      ...templates.flatMap(([template, use]) => composer.linksOf(template, use)),
      ...(composes ? this.amdModules.map((name) => composer.amdLink(name)) : []),
    ];
  }

  private readData(data: unknown): void {
    forEachString(data, (text, name) => {
      if (mayHoldUrl(text)) this.readString({ text, parts: [] }, useUnder(name));
    });
  }

  private readTokens(tokens: Tokens): void {
    const isRead = new Uint8Array(tokens.length);
    /** By its bracket, where the last expression in it has ended. Nothing is walked twice, which keeps time linear. */
    const ends = new Map<number, number>();
    for (let index = 0; index < tokens.length; index++) {
      const type = tokens.typeAt(index);
      if (type === "Punctuator" || isRead[index]) continue;
      if (type === "IdentifierName") {
        if (tokens.at(index - 1) === ".") this.chunks.note(tokens, index);
      } else if (tokens.isBroken(index)) this.addUnplaced(quotedLinks(tokens.at(index)));
      else if (type === "StringLiteral" || type === "NoSubstitutionTemplate" || type === "TemplateHead") {
        this.constants.note(tokens, index);
        if (!mayMatter(tokens, index)) continue;
        const bracket = tokens.parentOf(index);
        const expression = concatenationAround(tokens, index, ends.get(bracket) ?? 0);
        ends.set(bracket, expression.end);
        for (const literal of expression.literals) isRead[literal] = 1;
        if (!this.chunks.take(tokens, expression))
          this.readString(templateOf(expression.parts), useOf(tokens, expression));
      }
    }
  }

  private readString(template: Template, use: StringUse): void {
    const { text, parts } = template;
    if (use === "unloaded" && !text.includes("<")) return;
    if (!hasBlank(text) && this.readReference(text, use)) return;
    const rank: GuessRank = use === "plain" || use === "unloaded" ? "plain" : "named";
    for (const link of stringLinks(text, rank, this.nested)) {
      if (link.rank === "plain" && MODULE_NAME.test(link.reference)) continue;
      if (!hasBlank(link.reference)) this.addUnplaced([link]);
      else if (link.reference !== text) this.addTemplate({ text: link.reference, parts }, "named");
    }
    // What follows a whole file name is a query, which keeps the file from caches.
    const [first] = parts;
    const isFile = parts.length > 1 && first?.kind === "text" && hasFileName(first.text) && !hasFileName(text);
    if (isFile && !first.text.includes("?")) this.readString({ text: first.text, parts: [] }, use);
    else if (hasBlank(text) && !/[\s<]/.test(text)) this.addTemplate(template, use);
  }

  /** Takes a string that is sure to be meant as a URL, and says whether it is one of those. */
  private readReference(reference: string, use: StringUse): boolean {
    if (use === "named" || use === "plain" || use === "unloaded" || !mayBeUrl(reference)) return false;
    const loaded = guessOf(reference, "loaded");
    const links: Record<typeof use, Link | undefined> = {
      import: { reference, hop: "E", expects: "script", specifier: true },
      besideScript: reference.endsWith("/") ? undefined : { reference, hop: "E", expects: destinationOf(reference) },
      worker: { ...loaded, expects: "script", fromPage: true, worker: true },
      script: { ...loaded, expects: "script", fromPage: true },
      loaded: { ...loaded, fromPage: true },
      amd: undefined,
    };
    if (use === "amd" && !/^(require|exports|module)$|!/.test(reference)) this.amdModules.push(reference);
    if (links[use]) this.links.push(links[use]);
    return true;
  }

  private addUnplaced(links: Link[]): void {
    for (const link of links) this.unplaced.push(link);
  }

  private addTemplate(template: Template, use: StringUse): void {
    const { text } = template;
    const [path = ""] = text.split(/[?#]/, 1);
    // With blanks in its query alone, it is a file that is kept from caches or a page that takes arguments.
    if (!hasBlank(path)) {
      if (hasFileName(path)) this.readString({ text: path, parts: [] }, use);
    } else if (text.length <= MAX_TEMPLATE_LENGTH && /[a-z]/i.test(text)) {
      if (lacksOnlyRoot(template) || this.templates.length < MAX_TEMPLATES) this.templates.push([template, use]);
      // Otherwise it would not have been used.
      else if (this.options.composes) this.options.onCut?.();
    }
  }
}

/** Most strings are plain words, and are passed over at once. */
function mayMatter(tokens: Tokens, index: number): boolean {
  if (tokens.typeAt(index) === "TemplateHead" || MAY_HOLD_URL.test(tokens.at(index))) return true;
  if (tokens.at(index - 1) === "+" || tokens.at(index + 1) === "+") return tokens.at(index).length > 4;
  const use = useOf(tokens, { start: index, end: index + 1 });
  return tokens.at(index + 1) === "." || (use !== "plain" && use !== "named" && use !== "unloaded");
}

/** The modules that a script imports, and guesses at what else it loads. Nothing of it is run, and it need not be valid. */
export function scriptLinks(script: string, options: ScriptOptions = {}): Link[] {
  if (!/["'`]/.test(script)) return [];
  const links = new ScriptReader(options).read(script);
  return options.allQuoted ? withQuotedStrings(script, links) : links;
}

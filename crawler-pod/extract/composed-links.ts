// Guesses at the URLs that a script puts together from pieces, by filling in the strings that it gives to names.
import type { Part } from "./javascript/concatenation.ts";
import type { Constants } from "./javascript/constants.ts";
import { hasFileName, isLikelyUrl } from "./likely-url.ts";

const MAX_FILLINGS = 40;
const MAX_BLANKS = 256;
/** A blank stands for the part with its number. They are characters of Unicode's private use area. */
const FIRST_BLANK = 0xf000;
const BLANK = /[\uf000-\uf0ff]/;
const BLANKS = new RegExp(BLANK, "g");

/** A string with blanks for what is not known until the script runs. */
export interface Template {
  text: string;
  parts: Part[];
}

export interface Filling {
  reference: string;
  /** Its folder is a variable of unknown value. Libraries keep their own script's there. */
  rootUnknown: boolean;
}

export function templateOf(parts: Part[]): Template {
  const pieces = parts.map((part, index) =>
    part.kind === "text" ? part.text : String.fromCharCode(FIRST_BLANK + Math.min(index, MAX_BLANKS - 1)),
  );
  return { text: pieces.join(""), parts };
}

export function hasBlank(text: string): boolean {
  return BLANK.test(text);
}

export function withoutBlanks(text: string): string {
  return text.replace(BLANKS, "x");
}

/** What a blank was, as a variable. */
function variableOf(blank: string, { parts }: Template): { name: string; choices: string[] } {
  const part = parts[blank.charCodeAt(0) - FIRST_BLANK];
  if (part?.kind === "table") return { name: "", choices: [...part.entries.values()] };
  return part?.kind === "variable" ? { name: part.name, choices: part.choices ?? [] } : { name: "", choices: [] };
}

class Filler {
  private readonly template: Template;
  private readonly constants: Constants;
  private readonly minified: boolean;

  constructor(template: Template, constants: Constants, minified: boolean) {
    this.template = template;
    this.constants = constants;
    this.minified = minified;
  }

  /** With every blank filled, and those of one variable alike. */
  fill(path: string): string[] {
    let filled = [path];
    for (let match; (match = BLANK.exec(filled[0] ?? ""));) {
      const { name } = variableOf(match[0], this.template);
      const isSame = (blank: string): boolean =>
        blank === match[0] || (name !== "" && variableOf(blank, this.template).name === name);
      const values = this.valuesAt(match.input, match.index).slice(0, MAX_FILLINGS);
      filled = filled
        .flatMap((text) => values.map((value) => text.replace(BLANKS, (blank) => (isSame(blank) ? value : blank))))
        .slice(0, MAX_FILLINGS);
    }
    return filled;
  }

  private valuesAt(path: string, index: number): string[] {
    const { name, choices } = variableOf(path.charAt(index), this.template);
    const before = path.slice(0, index);
    const after = path.slice(index + 1);
    const own = [...choices, ...this.constants.valuesOf(name)].filter(
      (value) => !/[ ,]/.test(value) && !hasBlank(value),
    );
    // A loader gives the files that it asks for the suffix of its own.
    if (/[a-z]$/i.test(before) && /^\.(js|css)$/.test(after) && name.length <= 2) return [this.minified ? ".min" : ""];
    if (own.length > 0 && name.length !== 1) return own;
    if (/[a-z]$/i.test(before) && /^\.(js|css)$/.test(after)) return [this.minified ? ".min" : ""];
    // What is in `themes/` is called a theme. A file may also be named after its folder.
    const folders = withoutBlanks(before).split("/").slice(0, -1).reverse();
    const rootName = hasBlank(this.template.text.charAt(0)) ? variableOf(this.template.text, this.template).name : "";
    const words = [name, ...folders.slice(0, 2), rootName].map((noun) => this.constants.wordsAbout(noun));
    return words.find((some) => some.length > 0) ?? own;
  }
}

/** The references that a template may come to. Only files are guessed at, since a path with an id in it never is one. */
export function fillings(template: Template, constants: Constants, minified: boolean): Filling[] {
  const [, path = "", query = ""] = /^([^?#]*)([^#]*)/.exec(template.text) ?? [];
  const ending = hasBlank(query) ? "" : query;
  const filler = new Filler(template, constants, minified);
  const whole = (start: string, rootUnknown: boolean): Filling[] =>
    filler
      .fill(start)
      .filter((filled) => hasFileName(filled) && isLikelyUrl(filled))
      .map((filled) => ({ reference: filled + ending, rootUnknown }));

  const rest = path.slice(1);
  if (!hasBlank(path.charAt(0)) || /^[._-]/.test(rest)) return whole(path, false);
  const { name, choices } = variableOf(path, template);
  const roots = [...constants.foldersOf(name), ...choices.filter((choice) => choice.includes("/"))].slice(0, 3);
  const known = roots.flatMap((root) =>
    whole(root.endsWith("/") ? root + rest.replace(/^\//, "") : root + rest, false),
  );
  return known.length > 0 && name.length > 2 ? known : [...known, ...whole(rest, true)];
}

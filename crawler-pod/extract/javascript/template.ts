import type { Part } from "./concatenation.ts";
import type { Constants } from "./constants.ts";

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

export function templateOf(parts: Part[]): Template {
  const pieces = parts.map((part, index) =>
    part.kind === "text" ? part.text : String.fromCharCode(FIRST_BLANK + Math.min(index, MAX_BLANKS - 1)),
  );
  return { text: pieces.join(""), parts };
}

export function hasBlank(text: string): boolean {
  return BLANK.test(text);
}

/** Whether it begins with a folder that is a variable, as opposed to a file's name that is one. */
export function hasRoot({ text }: Template): boolean {
  return hasBlank(text.charAt(0)) && !/^[._-]/.test(text.slice(1));
}

export function lacksOnlyRoot(template: Template): boolean {
  const [path = ""] = template.text.slice(1).split(/[?#]/, 1);
  return hasRoot(template) && !hasBlank(path);
}

/** The name and the known values of the blank that a text begins with. */
export function variableAt(text: string, { parts }: Template): { name: string; choices: string[] } {
  const part = parts[text.charCodeAt(0) - FIRST_BLANK];
  if (part?.kind === "table") return { name: "", choices: [...part.entries.values().take(MAX_FILLINGS)] };
  return part?.kind === "variable" ? { name: part.name, choices: part.choices ?? [] } : { name: "", choices: [] };
}

/** Fills blanks with the strings that a script gives to names. */
export class Filler {
  private readonly constants: Constants;
  private readonly suffix: string;

  /** A loader gives the files that it asks for the suffix of its own, which is `.min` or none. */
  constructor(constants: Constants, suffix: string) {
    this.constants = constants;
    this.suffix = suffix;
  }

  /** For a piece of a template. The blanks of one variable are filled alike. */
  fill(path: string, template: Template): string[] {
    let filled = [path];
    for (let match; (match = BLANK.exec(filled[0] ?? ""));) {
      const [own] = match;
      const { name } = variableAt(own, template);
      const isSame = (blank: string): boolean =>
        blank === own || (name !== "" && variableAt(blank, template).name === name);
      const values = this.valuesAt(match.input, match.index, template).slice(0, MAX_FILLINGS);
      filled = filled
        .slice(0, Math.ceil(MAX_FILLINGS / values.length))
        .flatMap((text) => values.map((value) => text.replace(BLANKS, (blank) => (isSame(blank) ? value : blank))));
    }
    return filled;
  }

  private valuesAt(path: string, index: number, template: Template): string[] {
    const { name, choices } = variableAt(path.charAt(index), template);
    const before = path.slice(0, index);
    const isSuffix = /[a-z]/i.test(before.slice(-1)) && /^\.(js|css)$/.test(path.slice(index + 1));
    const known = [...choices, ...(name.length > 1 ? this.constants.valuesOf(name) : [])];
    const own = known.filter((value) => value.length < 200 && !/[ ,]/.test(value) && !hasBlank(value));
    if (isSuffix && (own.length === 0 || name.length <= 2)) return [this.suffix];
    if (own.length > 0) return own;
    // What is in `themes/` is called a theme.
    const folders = before.split("/").slice(0, -1).reverse();
    const words = [name, ...folders.slice(0, 2)].map((noun) => this.constants.wordsAbout(noun));
    return words.find((some) => some.length > 0) ?? [];
  }
}

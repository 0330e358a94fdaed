import type { Tokens } from "./tokens.ts";

const MAX_NAMES = 20_000;
const MAX_VALUES = 24;
/** A word, a list of words or a folder, with its quotes. */
const USEFUL = /^["'`][\w./@:, -]{1,200}["'`]$/;
const WORDS = /^[\w.-]{1,40}([ ,]+[\w.-]{1,40})*$/;
const FOLDER = /^(https?:\/\/|\.{0,2}\/)?[\w@-][\w./@:-]*$|^\.{0,2}\/$/;
const FOLDER_NAME = /(path|dir|directory|folder|base|root|url|prefix)$/i;

export type ConstantList = [name: string, values: string[]][];

/** `defaultThemes` and `theme_name` are both about a `theme`. */
function nounOf(name: string): string {
  const words = name.split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  const noun = words.findLast((word) => !/^(|names?|ids?|code|list|key)$/.test(word)) ?? "";
  return noun.replace(/s$/, "").replace(/^(language|locale|lng|i18n|translation)$/, "lang");
}

/** The strings that scripts give to names. No scopes are told apart, so they are only good for guesses. */
export class Constants {
  private readonly byName = new Map<string, string[]>();
  private byNoun: Map<string, string[]> | undefined;

  constructor(known: ConstantList = []) {
    for (const [name, values] of known) for (const value of values) this.add(name, value);
  }

  get list(): ConstantList {
    return [...this.byName];
  }

  /** Notes the string at an index, if it is the whole value of a name or an item of a list that is. */
  note(tokens: Tokens, index: number): void {
    const open = tokens.parentOf(index);
    const sign = /^[[,]$/.test(tokens.at(index - 1)) && tokens.at(open) === "[" ? open - 1 : index - 1;
    const before = tokens.at(sign);
    if ((before !== ":" && before !== "=") || tokens.at(index + 1) === "+" || !USEFUL.test(tokens.at(index))) return;
    const key = tokens.keyAt(sign - 1);
    // An option's declaration: `theme: {default: "a"}` or `option("theme", {default: "a"})`.
    const name = key === "default" ? tokens.keyAt(tokens.parentOf(sign) - 2) : key;
    if (name !== undefined && name.length <= 40) this.add(name, tokens.at(index).slice(1, -1));
  }

  /** A minifier uses its short names again and again, so those count only if they have a single value. */
  valuesOf(name: string): string[] {
    const values = this.byName.get(name) ?? [];
    return name.length > 2 || values.length === 1 ? values : [];
  }

  foldersOf(name: string): string[] {
    return this.valuesOf(name).filter((value) => FOLDER.test(value) && (value.includes("/") || FOLDER_NAME.test(name)));
  }

  /** The folders of the script's own site that are named as such, each with its name. */
  namedFolders(): [name: string, folder: string][] {
    const names = [...this.byName.keys()].filter((name) => FOLDER_NAME.test(name));
    const all = names.flatMap((name) => this.foldersOf(name).map((folder): [string, string] => [name, folder]));
    return all.filter(([, folder]) => /[a-z]/i.test(folder) && folder.includes("/") && !/\/\/|\.\w+$/.test(folder));
  }

  /** The single words given to any name that is about the same thing as this one. */
  wordsAbout(name: string): string[] {
    if (!this.byNoun) {
      const groups = Map.groupBy(this.byName, ([own]) => nounOf(own));
      const wordsOf = (entries: ConstantList): string[] =>
        entries.flatMap(([, values]) =>
          values.filter((value) => WORDS.test(value)).flatMap((list) => list.split(/[ ,]+/)),
        );
      this.byNoun = new Map(Array.from(groups, ([noun, entries]) => [noun, [...new Set(wordsOf(entries))]]));
    }
    const noun = nounOf(name);
    return noun.length > 2 ? (this.byNoun.get(noun) ?? []) : [];
  }

  private add(name: string, value: string): void {
    const values = this.byName.get(name);
    if (!values && this.byName.size < MAX_NAMES) this.byName.set(name, [value]);
    else if (values && values.length < MAX_VALUES && !values.includes(value)) values.push(value);
  }
}

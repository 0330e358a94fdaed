// What a relative string in a script may be relative to, the likeliest first.
import { fileTypeOf } from "../uri/file-types.ts";
import { pathOf } from "../uri/url-parts.ts";
import type { Constants } from "./javascript/constants.ts";
import type { ChunkTable } from "./javascript/chunk-table.ts";
import { hasFileName } from "./likely-url.ts";
import type { Link, Reference } from "./link.ts";

const MAX_FOLDERS = 2;
const PICTURE_FOLDER = /im(g|age)|icon|pic|photo/i;
const ANY_FOLDER = /asset|static|media|resource/i;

function isRelative(reference: string): boolean {
  return !/^(\/|[a-z][a-z\d+.-]*:)/i.test(reference);
}

export function withPlaces(link: Link, [first, ...otherwise]: Reference[]): Link {
  return { ...link, fromPage: undefined, ...first, otherwise };
}

export class ScriptBases {
  /** A bundler writes out what is relative to its scripts, so their other strings are not. */
  private readonly bundler: "webpack" | "vite" | undefined;
  /** The folders on the way to the script. Unset for one that is inside its page. */
  private readonly folders: string[] | undefined;
  private readonly pictureFolders: string[];
  private readonly otherFolders: string[];

  constructor(scriptUrl: string | undefined, script: string, constants: Constants) {
    if (script.includes("__vite__mapDeps")) this.bundler = "vite";
    else if (/webpackChunk|webpackJsonp/.test(script.slice(0, 1000))) this.bundler = "webpack";
    this.folders = scriptUrl === undefined ? undefined : pathOf(scriptUrl).split("/").slice(1, -1);
    const named = constants.namedFolders();
    const matching = (form: RegExp): string[] =>
      named.filter((pair) => form.test(pair.join(" "))).map(([, folder]) => folder.replace(/\/?$/, "/"));
    this.otherFolders = [...new Set(matching(ANY_FOLDER))].slice(0, MAX_FOLDERS);
    this.pictureFolders = [...new Set([...matching(PICTURE_FOLDER), ...this.otherFolders])].slice(0, MAX_FOLDERS);
  }

  /** For a string of which nothing more is known. A browser would take it to be relative to the page. */
  ofString(reference: string): Reference[] {
    const fromPage: Reference = { reference, fromPage: true };
    if (!isRelative(reference) || !hasFileName(reference)) return [fromPage];
    // Vite's list of what each import needs.
    if (this.bundler === "vite" && /^\.\.?\/.*\.(js|css)$/.test(reference)) return [{ reference }];
    const isPicture = fileTypeOf(reference.split("?", 1)[0] ?? "") === "Image";
    const folders = (isPicture ? this.pictureFolders : this.otherFolders).filter(() => !reference.startsWith("."));
    const inFolders = folders.map((folder): Reference => ({ reference: folder + reference, fromPage: true }));
    return [
      ...this.aboveScript(reference),
      fromPage,
      ...inFolders,
      ...(this.bundler ? [] : this.besideScript(reference)),
    ];
  }

  /** For a path that is added to a folder of unknown name. `isWritten` is for one with no other variable in it. */
  ofPathUnderRoot(path: string, isWritten = false): Reference[] {
    const reference = path.replace(/^\//, "");
    const asWritten: Reference = { reference: path, fromPage: true };
    const others: Reference[] = [reference, `/${reference}`].map((one) => ({ reference: one, fromPage: true }));
    // The variable is as often a site's origin as a library's folder, and then a slash follows it.
    const first = isWritten && path.startsWith("/") ? [asWritten] : [];
    return [...this.aboveScript(reference), ...first, ...this.besideScript(reference), asWritten, ...others];
  }

  /** A page may set the public path as it runs, so the place of the script itself says more than the literal does. */
  ofChunk(file: string, { publicPath, fromScript }: ChunkTable): Reference[] {
    if (!isRelative(file)) return [{ reference: file, fromPage: true }];
    const declared: Reference[] = publicPath === undefined ? [] : [{ reference: publicPath + file, fromPage: true }];
    const found = [...this.aboveScript(file), ...(publicPath ? declared : []), { reference: fromScript + file }];
    return publicPath?.includes("//")
      ? [...declared, ...found]
      : [...found, ...declared, { reference: `/${file}`, fromPage: true }];
  }

  /** Bundlers name files from the root of their output, which the script is in too: `assets/a.js` in `/app/assets/b.js`. */
  private aboveScript(reference: string): Reference[] {
    const slash = reference.indexOf("/");
    const depth = slash > 0 ? (this.folders?.lastIndexOf(reference.slice(0, slash)) ?? -1) : -1;
    return depth < 0 ? [] : [{ reference: ["", ...(this.folders ?? []).slice(0, depth), reference].join("/") }];
  }

  private besideScript(reference: string): Reference[] {
    return this.folders ? [{ reference }] : [];
  }
}

// What one cell of a list holds: no URL, one or several.
import { linesOf } from "./list-rows.ts";

/** Patterns are tried on no more than this. */
const MAX_ENTRY_LENGTH = 16_384;

const WITH_SCHEME = /^[+-]?(https?|ftp):\/\/\S/i;
const BARE = /^[+-]?(([\p{L}\d_-]+\.)+\p{L}[\p{L}\d-]+|\d{1,3}(\.\d{1,3}){3})(:\d+)?([/?#]\S*)?$/u;
const SURT = /^[+-]?\w+:\/\/\(/;
/** None of these is a top-level domain. */
const EXTENSION = /\.(pdf|[sx]?html?|php|aspx?|jsp|xml|json|txt|[ct]sv|docx?|xlsx?|pptx?|jpe?g|png|gif|mp[34]|gz)$/i;
/** #N/A, #REF! and the like, in the languages of spreadsheets. */
const ERROR_VALUE =
  /^\s*#(\p{Lu}\/\p{Lu}|NV|NA|YOK|HIÁNYZIK|[\p{Lu}]+_[\p{Lu}_]+|[¡¿]?\p{Lu}[\p{Lu}\d/_.]{1,20}[!?])(?= *($|[,;|\t]))/u;
/** Nearly every entry is such, and needs no closer look. */
const ORDINARY = /^(https?:\/\/(?!http)[\w.:-]+(\/[\w./?&=%~+-]*)?|[\w-]{2}[\w.-]*\.(com|org|net|gov|[a-y]{2}))$/;
const SEPARATORS = /([\s,;|"'“”„‘’«»<>]+)/;

/** What has to be assumed to read an entry, or why a part of a cell is none. */
export const DOUBTS = {
  spaces: "its spaces are taken as a part of the URL. Write them as %20, or put # before a note",
  joined: "it is taken as one URL. If it is two, put a space between them",
  stray: "it is taken with what may be no part of the URL, such as a quote or another column",
  dash: "it is taken as a place to leave out. Remove the dash if it is a seed, or else the space after it",
};

export interface Piece {
  text: string;
  /** Why it is no entry. */
  fault?: string;
  doubt?: keyof typeof DOUBTS;
}

/** Without the spaces and quotes around it, and the apostrophe by which a spreadsheet keeps a + from being a formula. */
export function unquoted(text: string): string {
  const last = text.charCodeAt(text.length - 1);
  if (!text || (last > 0x20 && last < 0x7f && /^\w/.test(text))) return text;
  const trimmed = text
    .replace(/^[\s\u200b\u200e\u200f\u202a-\u202e\u2060]+/, "")
    .trimEnd()
    .replace(/[\u200b\u200e\u200f\u202a-\u202e\u2060]{1,4}$/, "");
  const [, inner] = /^["'“„‘«<](.*)["'”“’»>][,;]?$/.exec(trimmed) ?? /^'([+-].*)/.exec(trimmed) ?? [];
  return inner?.trim() ?? trimmed;
}

export function isErrorValue(text: string): boolean {
  return ERROR_VALUE.test(text.slice(0, 100));
}

export function isComment(text: string): boolean {
  return text.trimStart().startsWith("#") && !isErrorValue(text);
}

function isFileName(text: string): boolean {
  return !text.includes("/") && EXTENSION.test(text);
}

/** 2 if it begins with a URL that has a scheme, 1 if with one that has none, and else 0. */
export function likeness(cell = ""): number {
  const text = unquoted(cell.slice(0, MAX_ENTRY_LENGTH));
  if (WITH_SCHEME.test(text)) return 2;
  if (!text.includes(".")) return 0;
  const [first = "", , second = ""] = text.split(SEPARATORS, 3);
  const isBare = (word: string): boolean => BARE.test(word) && !isFileName(word);
  return Number(isBare(text) || (isBare(first) && (first.includes("/") || WITH_SCHEME.test(second) || isBare(second))));
}

/** The URLs anywhere in a text, for a message. One with no scheme counts if it begins the text, or begins with www. */
export function urlsIn(text: string): string | undefined {
  if (!text.includes(".") && !text.includes("://")) return undefined;
  return text.match(/((https?|ftp):\/\/|\bwww\.)[^\s"]+/gi)?.join(" ") ?? (likeness(text) ? unquoted(text) : undefined);
}

/** Commas, semicolons and bars are at home in URLs, so they part two only where the second is plain to see. */
function splitAtUrls(line: string): string[] {
  const parts = line.split(SEPARATORS);
  if (parts[0] === "") parts.splice(0, 2);
  const [tail = ""] = parts.at(-1) === "" ? parts.splice(-2) : [];
  let isQuoted = false;
  const urls: string[] = [];
  let url = parts[0] ?? "";
  let word = url;
  let inQuery = word.includes("?");
  let inPath = /[^/]\/[^/]/.test(word);
  if (!likeness(word)) return [line];
  for (let at = 1; at < parts.length; at += 2) {
    const gap = parts[at] ?? "";
    const next = parts[at + 1] ?? "";
    const parted = /[\s,;|]|></.test(gap) && (!inQuery || /[\s"]/.test(gap));
    const isWhole = !inPath || word.endsWith("/") || (/[,;|\t]/.test(gap) && /\s/.test(gap));
    if (parted && (WITH_SCHEME.test(next) || /^[+-]?www\./.test(next) || (isWhole && likeness(next)))) {
      urls.push(url);
      url = next;
      isQuoted = /[^\s,;|]/.test(gap);
      inQuery = false;
      inPath = false;
    } else {
      url += gap + next;
      inPath = true;
    }
    word = next;
    inQuery ||= word.includes("?");
    inPath ||= /[^/]\/[^/]/.test(word);
  }
  return urls.length > 0 ? [...urls, isQuoted ? url : url + tail.replace(/[\s,;|].*/s, "")] : [line];
}

function doubtOf(text: string): Piece["doubt"] {
  if (SURT.test(text)) return undefined;
  if (/^-\s/.test(text)) return "dash";
  const url = text.replace(/^\+\s+/, "");
  if (
    /[,;|](https?|ftp):\/\//i.test(url) ||
    /^[^?#]*?\/.*?[a-z\d]https?:\/\//i.test(url.replace(/[?#].*/s, "").slice(0, 300))
  )
    return "joined";
  const address = url.replace(/#.*/s, "");
  if (/\s/.test(address) && !EXTENSION.test(address)) return "spaces";
  return /\/[,|]|\/;(?!\w+=)|[,;|…]$|^[^"]*"$|^[^?]*["<>|\t\u00ad\u200b]/.test(address) ? "stray" : undefined;
}

function pieceOf(text: string): Piece {
  if (text.length > MAX_ENTRY_LENGTH) return { text, fault: "it is too long for a URL" };
  if (isErrorValue(text)) return { text, fault: "it is a spreadsheet's error value" };
  // Each of these would pass for a host's name: http://http://a.test, n.a., TBD. and report.pdf.
  if (/^[+-]?\w+:\/\/https?:?\/\//i.test(text)) return { text, fault: "it has two schemes" };
  if (/^(\p{L}+\.|\p{L}(\.\p{L})+\.?)$/u.test(text) || isFileName(text)) return { text, fault: "it is not a URL" };
  const isPlain = !/[^!#-+\--:=?-z]/.test(text) && text.indexOf("://") === text.lastIndexOf("://");
  return isPlain ? { text } : { text, doubt: doubtOf(text) };
}

/** Where words follow a URL that has plainly ended, their offset. A space may also be a part of a file's name. */
function startOfNote(text: string): number | undefined {
  const gap = /[,;|]?\s+/.exec(text);
  if (!gap) return undefined;
  const url = text.slice(0, gap.index);
  if (likeness(url) < (url.includes("/") ? 1 : 2)) return undefined;
  if (WITH_SCHEME.test(url) && !URL.canParse(url.replace(/^[+-]/, ""))) return undefined;
  const hasEnded = gap[0].includes("\t") || url.endsWith("/") || !/[^/]\/[^/]/.test(url) || EXTENSION.test(url);
  const isSetOff = gap[0].length > 1 || /[-–(]/.test(text.charAt(gap.index + 1));
  return hasEnded || (isSetOff && !EXTENSION.test(text)) ? gap.index : undefined;
}

function piecesOfLine(written: string): Piece[] {
  if (isErrorValue(written)) return [pieceOf(written.trim())];
  const line = unquoted(unquoted(written).replace(/(^|\s)#.*/s, ""));
  if (!line) return [];
  const urls = splitAtUrls(line);
  const pieces: Piece[] = [];
  for (const [index, text] of urls.entries()) {
    const note = startOfNote(text);
    pieces.push(pieceOf(text.slice(0, note)));
    if (note === undefined) continue;
    // In "a.test/ replaces b.test/" the second URL belongs to the note.
    const rest = [text.slice(note + 1).trim(), ...urls.slice(index + 1)].join(" ");
    return [...pieces, { text: rest, fault: "it follows the URL. Put # before a note, or a URL on a line of its own" }];
  }
  return pieces;
}

/** The entries of a cell, and whatever else it holds but comments. */
export function piecesOf(cell: string): Piece[] {
  if (cell.length < MAX_ENTRY_LENGTH && ORDINARY.test(cell)) return [{ text: cell }];
  const text = unquoted(cell);
  if (/^[^#]/.test(text) && !/[\s,;|<>]/.test(text)) return [pieceOf(text)];
  return linesOf(cell).flatMap(piecesOfLine);
}

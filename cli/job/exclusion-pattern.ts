// A rule's regular expression matches a whole URI, but people type a piece of one, or paste a URL.
import { TIMED_OUT, within } from "../../crawler-pod/limits/time-limit.ts";
import { Pattern } from "../../crawler-pod/patterns/pattern.ts";
import { seedUrl } from "../../crawler-pod/uri/resolve-link.ts";
import { InputError, parseInput } from "../../crds/values/input-error.ts";
import { regex } from "../../crds/values/patterns.ts";
import { parseSeedLine, quoted } from "../../crds/values/seeds.ts";

const MAX_LENGTH = 2000;
const LIMIT_MS = 250;
/** Long enough for a pattern that takes exponential time, and too short to matter for others. */
const PROBE_RUN = 40;
/** A lone `.`, `?` or `+` is more often a part of a URL. */
const REGEX_SYNTAX = /[\\*()[\]{}|^$]|\.[+?]|\?:\/\//;
const FROM_THE_START = /^(\.[*+]|(https?\??|ftp):)/;
const UNLIKE_URIS = ["http://a.example/", "https://www.b.test:8443/c/d.e?f=1", "http://10.0.0.1/z"];

export interface ExclusionPattern {
  /** For the rule, and for the frontier's commands. */
  uriMatches: string;
  /** How the text was understood, such as "URIs that contain /calendar/". */
  meaning: string;
}

function escaped(text: string): string {
  return text.replace(/[\\.*+?()[\]{}|^$]/g, "\\$&");
}

function ofUrl(text: string): ExclusionPattern {
  const line = parseSeedLine(text);
  if (line?.kind !== "seed") throw new InputError(`the pattern: ${quoted(text)} is not a URL that can be crawled`);
  const url = seedUrl(line.target);
  return /[/?=&]$/.test(url)
    ? { uriMatches: `${escaped(url)}.*`, meaning: `URIs that begin with ${url}` }
    : { uriMatches: `${escaped(url)}([/?].*)?`, meaning: `${url} and what lies under it` };
}

function ofRegex(text: string): ExclusionPattern {
  if (/^\*/.test(text))
    throw new InputError(`the pattern: is a regular expression, in which * cannot come first. Write .* for "anything"`);
  if (/[^!-~]/.test(text.replace(/\[[^\]]*\]/g, "")))
    throw new InputError("the pattern: has a space or a letter beyond ASCII. URIs have those percent-encoded, as %20");
  parseInput(regex, text, () => "the pattern");
  const flags = text.startsWith("(?i)") ? "(?i)" : "";
  const source = text.slice(flags.length);
  return FROM_THE_START.test(source)
    ? { uriMatches: text, meaning: `URIs that ${text} matches as a whole` }
    : { uriMatches: `${flags}.*(?:${source}).*`, meaning: `URIs in which ${text} matches a part` };
}

/** Throws an InputError if it is not valid. */
export function exclusionPattern(typed: string): ExclusionPattern {
  const text = typed.trim().toWellFormed();
  if (!text) throw new InputError("the pattern: is empty");
  if (text.length > MAX_LENGTH) throw new InputError(`the pattern: is longer than ${MAX_LENGTH} characters`);
  const plain = text.replace(/(?<=\/)\*$/, "");
  const isUrl = /^(https?|ftp):\/\/./i.test(plain);
  // As in /wiki/Mercury_(planet).
  if (REGEX_SYNTAX.test(isUrl ? plain.replace(/\([\w%-]+\)(?![?+])/g, "") : plain)) return ofRegex(text);
  if (isUrl) return ofUrl(plain);
  const part = plain.replace(/[^!-~]+/g, encodeURI);
  return { uriMatches: `.*${escaped(part)}.*`, meaning: `URIs that contain ${part}` };
}

/** Those that it matches. Throws an InputError if that takes too long. */
export function matchingUrls({ uriMatches }: ExclusionPattern, urls: string[]): string[] {
  const test = new Pattern(uriMatches);
  const found = within(LIMIT_MS, () => urls.filter((url) => test.test(url)));
  if (found !== TIMED_OUT) return found;
  throw new InputError(
    "the pattern: takes too long on some URIs, which the crawl would then let through. " +
      "With a backreference or a lookbehind, avoid a repetition within a repetition, as in (a+)+",
  );
}

/** Refuses a pattern that a site could make slow, or that leaves nothing to crawl. */
export function checkExclusion(pattern: ExclusionPattern): void {
  const pieces = new Set(["a", "1", "a/", ...(pattern.uriMatches.match(/[\w/=&%-]/g) ?? [])]);
  for (const piece of pieces) matchingUrls(pattern, [`http://a.example/${piece.repeat(PROBE_RUN / piece.length)}!`]);
  if (matchingUrls(pattern, UNLIKE_URIS).length === UNLIKE_URIS.length)
    throw new InputError("the pattern: matches every URI. To end the crawl, use `trawl stop`");
}

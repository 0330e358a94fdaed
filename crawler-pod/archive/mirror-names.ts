import { MIRROR_FOLDER } from "../storage/layout.ts";
import { shortHash } from "../storage/short-hash.ts";
import { originOf, pathOf, targetOf, unescapeBytes } from "../uri/url-parts.ts";

/** In bytes. They leave room for a suffix, and for the folder that the mirror is copied to. */
const MAX_NAME = 200;
const MAX_PATH = 900;
/** What some file system forbids or hides. A percent sign is escaped too, so that no two names become one. */
const UNSAFE = /[^\p{L}\p{N}\p{M} _.,=+@&~()!-]|^[. ]|[. ]$|^.(?<=^[acnlp])(?=(on|rn|ux|ul|om\d|pt\d)(\.|$))/giu;

/** Puts a mark before the extension. */
export function marked(name: string, mark: string): string {
  return name.replace(/(\.\w{1,8})?$/, (extension) => `~${mark}${extension}`);
}

/** Where a version of a mirror's file is once it is not the newest. No host's name has an @, so no path is taken. */
export function olderPath(path: string, version: string): string {
  const extension = /\.\w{1,8}$/.exec(path)?.[0] ?? "";
  return `${MIRROR_FOLDER}/@older${path.slice(MIRROR_FOLDER.length)}/${version}${extension}`;
}

function safeName(segment: string): string {
  const decoded = Buffer.from(unescapeBytes(segment), "latin1").toString();
  const escape = (char: string): string => Buffer.from(char).toString("hex").toUpperCase().replace(/../g, "%$&");
  const name = (decoded.includes("\ufffd") ? segment : decoded).replace(UNSAFE, escape) || "_";
  if (Buffer.byteLength(name) <= MAX_NAME) return name;
  return marked([...name].slice(0, 40).join("") + (/\.\w{1,8}$/.exec(name)?.[0] ?? ""), shortHash(segment));
}

/** The folders and the file name that a URL would like in the mirror, beginning with its server's. */
export function mirrorNames(url: string): string[] {
  const server = originOf(url)
    .replace(/^\w+:\/\//, "")
    .replace(/:(\d+)$/, "+$1");
  const folders = pathOf(url).slice(1).split("/");
  const query = targetOf(url).slice(pathOf(url).length).replace("?", "@");
  const file = safeName((folders.pop() || "index.html") + query);
  const names = [server, ...folders].map(safeName);
  const fits = Buffer.byteLength(names.join("/") + file) <= MAX_PATH;
  return fits ? [...names, file] : [safeName(server), `long~${shortHash(folders.join("/"))}`, file];
}

import type { Conditions } from "../../crds/settings/conditions.ts";

export type FileType = NonNullable<Conditions["fileTypes"]>[number];

const EXTENSIONS: Record<FileType, string> = {
  Image: "avif bmp gif heic ico jpe jpeg jpg jxl png svg tif tiff webp",
  Audio: "aac aif aiff au flac m3u m4a mid midi mp2 mp3 oga ogg opus ra wav wma",
  Video: "3gp avi flv m3u8 m4v mkv mov mp4 mpeg mpg ogv ram rm smil webm wmv",
  Document: "doc docx epub odp ods odt pdf ppt pptx ps rtf swf xls xlsx",
  Archive: "7z bz2 dmg gz iso jar rar tar tgz xz zip zst",
};

const TYPES = new Map(
  Object.entries(EXTENSIONS).flatMap(([type, all]) => all.split(" ").map((one) => [one, type as FileType])),
);

/** In lower case, and empty if there is none. */
export function extensionOf(path: string): string {
  return /\.([a-z\d]{1,5})$/i.exec(path.slice(-6))?.[1]?.toLowerCase() ?? "";
}

export function fileTypeOf(path: string): FileType | undefined {
  return TYPES.get(extensionOf(path));
}

const PAGE = /\.([sx]?html?|php\d?|aspx?|jsp|cfm|cgi)$/i;
const WEB_FILE =
  /\.([mc]?js|css|(geo|topo)?json|webmanifest|xml|rss|atom|ya?ml|toml|md|markdown|txt|[ct]sv|vtt|srt|mpd|pls|kml|gpx|ics|glb|gltf|wasm|woff2?|ttf|otf|eot)$/i;

/** Whether a path ends in a usual extension of something other than a page. */
export function namesFile(path: string): boolean {
  return fileTypeOf(path) !== undefined || WEB_FILE.test(path.slice(-12));
}

export function namesPage(path: string): boolean {
  return PAGE.test(path.slice(-6));
}

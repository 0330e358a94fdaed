// HLS (RFC 8216), and the plain lists M3U and PLS. Each is read once, so a live stream gives what it lists at that time.
import type { Settings } from "../../crds/settings.ts";
import type { Link } from "./link.ts";
import { bestOf, type Quality } from "./rendition.ts";

const ATTRIBUTE = /([A-Z\d-]{1,40})=(?:"([^"]*)"|([^,]*))/g;
const MAX_LINE = 8192;
const GROUP_TYPES = ["AUDIO", "VIDEO", "SUBTITLES"];
/** Tags whose URI a player needs, whichever rendition it plays. */
const NEEDED = /^#EXT-X-(KEY|SESSION-KEY|SESSION-DATA|MAP|PART)$/;

type Attributes = Map<string, string>;

interface Variant extends Quality {
  uri: string;
  attributes: Attributes;
}

function attributesOf(line: string): Attributes {
  return new Map(Array.from(line.matchAll(ATTRIBUTE), ([, name = "", quoted, plain = ""]) => [name, quoted ?? plain]));
}

function variantOf(uri: string, attributes: Attributes): Variant {
  const [width = 0, height = 0] = (attributes.get("RESOLUTION") ?? "").split("x").map(Number);
  return { uri, attributes, pixels: width * height || 0, bandwidth: Number(attributes.get("BANDWIDTH")) || 0 };
}

function groupsOf(variants: Variant[]): Set<string> {
  return new Set(variants.flatMap(({ attributes }) => GROUP_TYPES.map((type) => `${type} ${attributes.get(type)}`)));
}

/** The best variant with its languages and subtitles, which are all but those that belong to other variants. */
function bestRendition(variants: Variant[], media: Attributes[]): (string | undefined)[] {
  const best = bestOf(variants);
  const own = groupsOf(best);
  const all = groupsOf(variants);
  const goesWithIt = (one: Attributes): boolean => {
    const group = `${one.get("TYPE")} ${one.get("GROUP-ID")}`;
    return own.has(group) || !all.has(group);
  };
  return [...best.map(({ uri }) => uri), ...media.filter(goesWithIt).map((one) => one.get("URI"))];
}

export function playlistLinks(text: string, choice: Settings["extract"]["media"]): Link[] {
  const files: (string | undefined)[] = [];
  const variants: Variant[] = [];
  const media: Attributes[] = [];
  const previews: (string | undefined)[] = [];
  const variables = new Map<string | undefined, string | undefined>();
  const isPls = /^\s*\[playlist\]/i.test(text);
  let announced: Attributes | undefined;

  for (const [written] of text.matchAll(/[^\r\n]+/g)) {
    if (written.length > MAX_LINE) continue;
    const line = written.trim().replace(/\{\$([\w-]+)\}/g, (whole, name: string) => variables.get(name) ?? whole);
    if (line.length > MAX_LINE || !line) continue;
    const [tag = ""] = line.split(":", 1);
    if (isPls) files.push(/^File\d+=(.*)/i.exec(line)?.[1]);
    else if (!line.startsWith("#")) {
      if (announced) variants.push(variantOf(line, announced));
      else files.push(line);
      announced = undefined;
    } else if (tag === "#EXT-X-STREAM-INF") announced = attributesOf(line);
    else if (tag === "#EXT-X-MEDIA") media.push(attributesOf(line));
    else if (/^#EXT-X-(I-FRAME|IMAGE)-STREAM-INF$/.test(tag)) previews.push(attributesOf(line).get("URI"));
    else if (NEEDED.test(tag)) files.push(attributesOf(line).get("URI"));
    else if (tag === "#EXT-X-DEFINE") {
      const attributes = attributesOf(line);
      variables.set(attributes.get("NAME"), attributes.get("VALUE")?.slice(0, 256));
    }
  }

  const playlists =
    choice === "All"
      ? [...variants.map(({ uri }) => uri), ...media.map((one) => one.get("URI")), ...previews]
      : bestRendition(variants, media);
  const linksTo = (references: (string | undefined)[], expects: Link["expects"]): Link[] =>
    references.flatMap((reference) => (reference ? { reference, hop: "E", expects } : []));
  return [...linksTo(playlists, "playlist"), ...linksTo(files, "file")];
}

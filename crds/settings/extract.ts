import { z } from "zod";
import { regex } from "../values/patterns.ts";
import { extractRule } from "./conditions.ts";

const on = z.boolean().prefault(true);
const off = z.boolean().prefault(false);

export const extract = z.strictObject({
  headers: on.describe("Location, Content-Location, Refresh and Link. Without it no redirect is followed."),
  html: on.describe("HTML, XHTML and SVG."),
  css: on.describe("Style sheets, also inside HTML."),
  javascript: on.describe(
    "Imports, and strings that look like URLs, in scripts, JSON and manifests, also inside HTML.",
  ),
  markdown: on.describe("The links and images of Markdown files."),
  media: z
    .enum(["Best", "All", "None"])
    .prefault("Best")
    .describe("Which renditions of an HLS or DASH stream are taken. With None no playlist is read."),
  swf: on.describe("Flash movies."),
  pdf: on.describe("The links of PDF files."),
  xml: on.describe("Values that look like URLs in any other XML."),
  sitemaps: on.describe("Sitemaps as XML or text, and the Sitemap lines of robots.txt."),
  feeds: on.describe("RSS and Atom."),
  ftpListings: on.describe("The entries of FTP folders."),
  universal: off.describe("Anything that looks like a URL, in the first 1 MiB of what no other extractor reads."),
  errorPages: on.describe("Takes the embeds of a page with status 400 or above, and its links too if it is a seed."),
  maxFailedGuesses: z
    .int()
    .min(0)
    .prefault(10)
    .describe("After this many failures in a row, a host is asked for no more guesses of that pattern. 0 is no limit."),
  framesAsEmbeds: on.describe("A frame is an embed, and so is followed out of scope. If false, it is a link."),
  formValues: on.describe("Values of a form's fields and menus that look like URLs."),
  impliedLinks: z
    .array(
      z.strictObject({
        match: regex.describe("A regular expression for the whole URL of a link."),
        replace: z.string().max(4096).describe("The URL that it implies. $1 is the first group."),
      }),
    )
    .max(100)
    .prefault([])
    .describe("URLs that are made from a document's links, and followed as its embeds are."),
  favicon: on.describe("Asks for /favicon.ico on each site that has a page."),
  ftpParent: off.describe("Follows the parent folder of each FTP URI."),
  forms: z
    .enum(["None", "Get", "All"])
    .prefault("Get")
    .describe("The forms, by method, whose action is followed as a link."),
  maxLinks: z
    .int()
    .min(1)
    .max(1_000_000)
    .prefault(100_000)
    .describe("The most links that are taken from one document."),
  rules: z
    .array(extractRule)
    .max(100)
    .prefault([])
    .describe("An extractor skips a document if the last of its rules that holds rejects."),
});

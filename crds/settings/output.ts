import { z } from "zod";
import { matching, positiveSize, size } from "../units.ts";
import { replyRule } from "./conditions.ts";

export const output = z.strictObject({
  formats: z
    .array(z.enum(["ARC", "Mirror"]))
    .min(1)
    .max(8)
    .prefault(["ARC"])
    .describe("ARC: archive files. Mirror: a folder tree of the decoded files."),
  rules: z
    .array(replyRule)
    .max(100)
    .prefault([])
    .describe("If the last rule that holds rejects, a download is logged and read for links, but not written."),
  compress: z.boolean().prefault(true).describe("Compresses each record as a gzip member of its own."),
  prefix: matching(/^[A-Za-z0-9][A-Za-z0-9._-]*$/, "must be letters, digits, dots, - and _", 64)
    .prefault("IAH")
    .describe("The start of each archive file's name."),
  maxFileSize: positiveSize.prefault("100Mi").describe("A file is closed at this size. A record is never split."),
  minFreeSpace: size
    .prefault("256Mi")
    .describe("With less room than this on a volume, the job pauses until there is more."),
});

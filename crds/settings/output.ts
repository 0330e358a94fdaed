import { z } from "zod";
import { objectName } from "../values/object-name.ts";
import { matching, positiveSize, positiveWait, size } from "../values/units.ts";
import { replyRule } from "./conditions.ts";

const warc = z.strictObject({
  version: z.enum(["1.1", "1.0"]).prefault("1.1").describe("The version of the standard. Write it in quotes."),
  requests: z.boolean().prefault(true).describe("Writes a request record for each HTTP fetch, without its passwords."),
  metadata: z
    .boolean()
    .prefault(true)
    .describe("Writes a metadata record, with the hop path and the links, for each download."),
});

const upload = z.strictObject({
  bucket: matching(/^([a-z0-9][a-z0-9.-]+[a-z0-9])?$/, "must be a bucket's name", 63)
    .prefault("")
    .describe("The S3 bucket. Empty uploads nothing."),
  prefix: matching(/^([A-Za-z0-9_-][A-Za-z0-9._=-]*\/?)*$/, "must be folders such as crawls/2026", 256)
    .prefault("")
    .describe("The folder in it. Files go to PREFIX/JOB/ID/shard-N/."),
  endpoint: matching(
    /^https?:\/\/[A-Za-z0-9_.:[\]-]+\/?$/,
    "must be a URL such as https://s3.example.org, with no path",
    300,
  )
    .refine((url) => URL.canParse(url), "must be a valid URL")
    .optional()
    .describe("A store other than Amazon's. The bucket is then named in the path."),
  region: matching(/^[a-z0-9-]+$/, "must be a region such as eu-north-1", 64)
    .prefault("us-east-1")
    .describe("The bucket's region."),
  secretName: objectName
    .optional()
    .describe(
      "A Secret with AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and perhaps AWS_SESSION_TOKEN. Unset, the pod's own identity.",
    ),
  deleteLocal: z.boolean().prefault(false).describe("Deletes an archive or mirror file once its copy is confirmed."),
  every: positiveWait
    .prefault("1h")
    .describe("Open archives and logs are closed this often, so that they are uploaded."),
  partSize: size
    .refine((bytes) => bytes >= 5 << 20 && bytes <= 2 ** 32, "must be from 5Mi to 4Gi")
    .prefault("128Mi")
    .describe("A larger file is sent in parts."),
});

export const output = z.strictObject({
  formats: z
    .array(z.enum(["ARC", "WARC", "Mirror"]))
    .min(1)
    .max(8)
    .prefault(["ARC"])
    .describe(
      "ARC and WARC: archive files. Mirror: a folder tree of the decoded files. With a browser the default is WARC.",
    ),
  rules: z
    .array(replyRule)
    .max(100)
    .prefault([])
    .describe("If the last rule that holds rejects, a download is logged and read for links, but not written."),
  compress: z.boolean().prefault(true).describe("Compresses each record as a gzip member of its own."),
  compressionLevel: z
    .int()
    .min(1)
    .max(9)
    .prefault(4)
    .describe("gzip's level. Above the default, much more processor time buys slightly smaller files."),
  prefix: matching(/^[A-Za-z0-9][A-Za-z0-9._-]*$/, "must be letters, digits, dots, - and _", 64)
    .prefault("IAH")
    .describe("The start of each archive file's name."),
  maxFileSize: positiveSize
    .prefault("100Mi")
    .describe("A file is closed at this size. The records of a fetch are never split."),
  paths: z
    .array(matching(/^([.]|(\/[^/.][^/]*)+\/?)$/, "must be . or an absolute path", 1024))
    .min(1)
    .max(16)
    .prefault(["."])
    .describe(
      "Where archive files go, in turn. . is the crawl's own folder. In a cluster, others are under /volumes/CLAIM.",
    ),
  poolSize: z.int().min(1).max(32).prefault(1).describe("How many files of each format a pod fills at once."),
  index: z.boolean().prefault(true).describe("Writes a CDXJ index for each archive file."),
  warc: warc.prefault({}).describe("What WARC files hold."),
  upload: upload.prefault({}).describe("Object storage that closed files are copied to."),
  minFreeSpace: size
    .prefault("256Mi")
    .describe("With less room than this on a volume, the job pauses until there is more."),
});

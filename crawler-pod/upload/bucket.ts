import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { type CompletedPart, S3 } from "@aws-sdk/client-s3";
import type { Settings } from "../../crds/settings.ts";
import type { StoreKeys } from "../auth/credentials.ts";
import type { ServiceGuard } from "../fetch/service-guard.ts";
import type { ByteRange } from "../storage/byte-range.ts";
import { explainRedirect, isRefusal, isTransient, regionIn } from "./store-errors.ts";

const MAX_PARTS = 10_000;
const SILENCE_MS = 120_000;
const ATTEMPTS = 4;
const FIRST_RETRY_MS = 100;

interface Range {
  start: number;
  length: number;
}

interface Part {
  Bucket: string;
  Key: string;
  UploadId: string | undefined;
  PartNumber: number;
}

/** A multipart upload that is not confirmed yet. */
interface Multipart {
  target: Omit<Part, "PartNumber">;
  parts: CompletedPart[];
  completed: boolean;
}

function read(file: string, { start, length }: Range): Readable {
  return length === 0
    ? Readable.from([])
    : createReadStream(file, { start, end: start + length - 1, highWaterMark: 1 << 20 });
}

/** An S3 bucket. The SDK's own retries and redirects are off, since it cannot send a stream twice. */
export class Bucket {
  private readonly s3: S3;
  private readonly name: string;
  private readonly partSize: number;
  private readonly options: { abortSignal: AbortSignal };
  private readonly multiparts = new Map<string, Multipart>();
  private region: string;

  constructor(
    { bucket, endpoint, region, partSize }: Settings["output"]["upload"],
    credentials: StoreKeys | undefined,
    guard: ServiceGuard,
    abortSignal: AbortSignal,
  ) {
    this.name = bucket;
    this.partSize = partSize;
    this.region = region;
    this.options = { abortSignal };
    const quiet = (): void => undefined;
    // Amazon's own names are not the job's to choose, and may lead to private endpoints.
    const agent = { keepAlive: true, lookup: (endpoint ? guard : guard.deniedOnly()).lookup(), autoSelectFamily: true };
    this.s3 = new S3({
      endpoint,
      region: () => Promise.resolve(this.region),
      credentials: credentials && { ...credentials },
      forcePathStyle: endpoint !== undefined,
      maxAttempts: 1,
      // Every store checks Content-MD5, and many know none of the newer checksums.
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
      requestHandler: { connectionTimeout: 20_000, socketTimeout: SILENCE_MS, httpAgent: agent, httpsAgent: agent },
      logger: { debug: quiet, info: quiet, warn: quiet, error: quiet },
    });
  }

  /** Undefined if there is no such object. */
  async sizeOf(key: string, mayRepeat = true): Promise<number | undefined> {
    try {
      return (await this.request(() => this.s3.headObject(this.at(key), this.options))).ContentLength;
    } catch (error) {
      if ((error as Error).name === "NotFound") return undefined;
      // An answer to HEAD has no body in which to name the cause or the region. That to a listing has.
      if (!isRefusal(error)) throw error;
      const { region } = this;
      await this.request(() => this.s3.listObjectsV2({ Bucket: this.name, Prefix: key, MaxKeys: 1 }, this.options));
      if (this.region === region || !mayRepeat) throw error;
      return this.sizeOf(key, false);
    }
  }

  async *list(Prefix: string): AsyncGenerator<{ key: string; length: number }> {
    let ContinuationToken: string | undefined;
    do {
      const input = { Bucket: this.name, Prefix, ContinuationToken };
      const page = await this.request(() => this.s3.listObjectsV2(input, this.options));
      for (const { Key = "", Size = 0 } of page.Contents ?? []) yield { key: Key, length: Size };
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
  }

  /** Undefined if there is no such object. The bytes end early where the object does. */
  async read(key: string, { offset, length }: ByteRange): Promise<Readable | undefined> {
    const input = { ...this.at(key), Range: `bytes=${offset}-${offset + length - 1}` };
    try {
      const { Body, ContentRange } = await this.request(() => this.s3.getObject(input, this.options));
      if (offset === 0 || ContentRange?.startsWith(`bytes ${offset}-`)) return Body as Readable;
      (Body as Readable).destroy();
      throw new Error("the store does not send ranges");
    } catch (error) {
      if ((error as Error).name === "NoSuchKey") return undefined;
      if ((error as Error).name === "InvalidRange") return Readable.from([]);
      throw error;
    }
  }

  async put(key: string, file: string, size: number): Promise<void> {
    const sending = async <T>(
      range: Range,
      send: (content: { Body: Readable | Buffer; ContentLength: number; ContentMD5: string }) => Promise<T>,
    ): Promise<T> => {
      const md5 = createHash("md5");
      for await (const bytes of read(file, range)) md5.update(bytes as Buffer);
      const about = { ContentLength: range.length, ContentMD5: md5.digest("base64") };
      return this.request(() => {
        const body = read(file, range).on("error", () => undefined);
        return send({ ...about, Body: range.length > 0 ? body : Buffer.alloc(0) }).finally(() => body.destroy());
      });
    };
    if (size <= this.partSize)
      await sending({ start: 0, length: size }, (content) =>
        this.s3.putObject({ ...this.at(key), ...content }, this.options),
      );
    else
      await this.inParts(
        key,
        size,
        async (part, range) =>
          (await sending(range, (content) => this.s3.uploadPart({ ...part, ...content }, this.options))).ETag,
      );
    await this.confirm(key, size);
  }

  async copy(from: string, key: string, size: number): Promise<void> {
    const CopySource = `${this.name}/${from}`.split("/").map(encodeURIComponent).join("/");
    if (size <= this.partSize)
      await this.request(() => this.s3.copyObject({ ...this.at(key), CopySource }, this.options));
    else {
      await this.inParts(key, size, async (part, { start, length }) => {
        const CopySourceRange = `bytes=${start}-${start + length - 1}`;
        const input = { ...part, CopySource, CopySourceRange };
        return (await this.request(() => this.s3.uploadPartCopy(input, this.options))).CopyPartResult?.ETag;
      });
    }
    await this.confirm(key, size);
  }

  async remove(key: string): Promise<void> {
    await this.request(() => this.s3.deleteObject(this.at(key), this.options));
  }

  async close(): Promise<void> {
    await Promise.all([...this.multiparts.keys()].map((key) => this.abortParts(key)));
    this.s3.destroy();
  }

  private at(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.name, Key: key };
  }

  private async confirm(key: string, size: number): Promise<void> {
    const found = await this.sizeOf(key);
    this.multiparts.delete(key);
    if (found !== size) throw new Error(`the store has ${found ?? "none"} of its ${size} bytes`);
  }

  /** One request. It is sent again after a transient failure, and in the region that the store names. */
  private async request<T>(send: () => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const { region } = this;
      try {
        return await send();
      } catch (error) {
        this.region = regionIn(error) ?? this.region;
        if (attempt === ATTEMPTS || (this.region === region && !isTransient(error))) throw explainRedirect(error);
        await sleep(FIRST_RETRY_MS * 2 ** (attempt - 1), undefined, { signal: this.options.abortSignal });
      }
    }
  }

  /** Goes on from where the last call for this key stopped, unless the store has refused the upload or lost it. */
  private async inParts(
    key: string,
    size: number,
    send: (part: Part, range: Range) => Promise<string | undefined>,
  ): Promise<void> {
    const upload = this.multiparts.get(key) ?? (await this.beginParts(key));
    const { target, parts } = upload;
    const step = Math.max(this.partSize, Math.ceil(size / MAX_PARTS));
    try {
      for (let start = parts.length * step; start < size; start += step) {
        const PartNumber = parts.length + 1;
        const range = { start, length: Math.min(step, size - start) };
        parts.push({ PartNumber, ETag: await send({ ...target, PartNumber }, range) });
      }
      const whole = { ...target, MultipartUpload: { Parts: parts } };
      if (!upload.completed) await this.request(() => this.s3.completeMultipartUpload(whole, this.options));
      upload.completed = true;
    } catch (error) {
      if (!isTransient(error)) await this.abortParts(key);
      throw error;
    }
  }

  private async beginParts(key: string): Promise<Multipart> {
    const { UploadId } = await this.request(() => this.s3.createMultipartUpload(this.at(key), this.options));
    const upload = { target: { ...this.at(key), UploadId }, parts: [], completed: false };
    this.multiparts.set(key, upload);
    return upload;
  }

  async abortParts(key: string): Promise<void> {
    const upload = this.multiparts.get(key);
    this.multiparts.delete(key);
    if (!upload || upload.completed) return;
    await this.s3
      .abortMultipartUpload(upload.target, { abortSignal: AbortSignal.timeout(2000) })
      .catch(() => undefined);
  }
}

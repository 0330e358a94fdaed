import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { type CompletedPart, S3 } from "@aws-sdk/client-s3";
import type { Settings } from "../../crds/settings.ts";
import type { StoreKeys } from "../auth/credentials.ts";
import type { ServiceGuard } from "../fetch/service-guard.ts";

const MAX_PARTS = 10_000;
const SILENCE_MS = 120_000;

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

function read(file: string, { start, length }: Range): Readable {
  return length === 0
    ? Readable.from([])
    : createReadStream(file, { start, end: start + length - 1, highWaterMark: 1 << 20 });
}

/** An S3 bucket. Each call is one attempt. */
export class Bucket {
  private readonly s3: S3;
  private readonly name: string;
  private readonly partSize: number;
  private readonly options: { abortSignal: AbortSignal };

  constructor(
    { bucket, endpoint, region, partSize }: Settings["output"]["upload"],
    credentials: StoreKeys | undefined,
    guard: ServiceGuard,
    abortSignal: AbortSignal,
  ) {
    this.name = bucket;
    this.partSize = partSize;
    this.options = { abortSignal };
    const quiet = (): void => undefined;
    // Amazon's own names are not the job's to choose, and may lead to private endpoints.
    const agent = { keepAlive: true, ...(endpoint && { lookup: guard.lookup(), autoSelectFamily: true }) };
    this.s3 = new S3({
      endpoint,
      region,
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
  async sizeOf(key: string): Promise<number | undefined> {
    try {
      return (await this.s3.headObject(this.at(key), this.options)).ContentLength;
    } catch (error) {
      if ((error as Error).name === "NotFound") return undefined;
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
      const body = read(file, range).on("error", () => undefined);
      return send({
        Body: range.length > 0 ? body : Buffer.alloc(0),
        ContentLength: range.length,
        ContentMD5: md5.digest("base64"),
      }).finally(() => body.destroy());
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
    if (size <= this.partSize) await this.s3.copyObject({ ...this.at(key), CopySource }, this.options);
    else {
      await this.inParts(key, size, async (part, { start, length }) => {
        const CopySourceRange = `bytes=${start}-${start + length - 1}`;
        return (await this.s3.uploadPartCopy({ ...part, CopySource, CopySourceRange }, this.options)).CopyPartResult
          ?.ETag;
      });
    }
    await this.confirm(key, size);
  }

  async remove(key: string): Promise<void> {
    await this.s3.deleteObject(this.at(key), this.options);
  }

  close(): void {
    this.s3.destroy();
  }

  private at(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.name, Key: key };
  }

  private async confirm(key: string, size: number): Promise<void> {
    const found = await this.sizeOf(key);
    if (found !== size) throw new Error(`the store has ${found ?? "none"} of its ${size} bytes`);
  }

  private async inParts(
    key: string,
    size: number,
    send: (part: Part, range: Range) => Promise<string | undefined>,
  ): Promise<void> {
    const { UploadId } = await this.s3.createMultipartUpload(this.at(key), this.options);
    const upload = { ...this.at(key), UploadId };
    const step = Math.max(this.partSize, Math.ceil(size / MAX_PARTS));
    try {
      const parts: CompletedPart[] = [];
      for (let start = 0; start < size; start += step) {
        const PartNumber = parts.length + 1;
        parts.push({
          PartNumber,
          ETag: await send({ ...upload, PartNumber }, { start, length: Math.min(step, size - start) }),
        });
      }
      await this.s3.completeMultipartUpload({ ...upload, MultipartUpload: { Parts: parts } }, this.options);
    } catch (error) {
      await this.s3.abortMultipartUpload(upload, { abortSignal: AbortSignal.timeout(2000) }).catch(() => undefined);
      throw error;
    }
  }
}

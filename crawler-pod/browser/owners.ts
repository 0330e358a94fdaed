// A page is rendered by the shard that owns it, and its requests are fetched by the shards that own their hosts.
// Those are asked over NATS how a request has ended, and for its record. No question changes anything.
import { z } from "zod";
import type { Router } from "../handoff/router.ts";
import type { Answers } from "../renders/answers.ts";
import type { Asked } from "../renders/render-queue.ts";
import { archivePathOf } from "../storage/layout.ts";
import { openArchive } from "../storage/open-archive.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Standing, WantedRequests } from "./wanted-requests.ts";

/** Well under NATS's default limit of 1 MB a message. */
const PIECE_BYTES = 256 << 10;

const flag = z.literal(true).optional();
const piece = { offset: z.int().min(0), length: z.int().min(0).max(PIECE_BYTES) };
const questionSchema = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("standing"),
    asked: z.object({ id: z.string(), again: flag, patch: z.string().optional() }),
    waitMs: z.int().min(0).max(5000),
  }),
  z.object({ kind: z.literal("copy"), id: z.string(), name: z.string(), ...piece }),
  z.object({ kind: z.literal("archive"), name: z.string(), ...piece }),
]);

type Question = z.output<typeof questionSchema>;
type Reading = Exclude<Question, { kind: "standing" }>;

export type AskShard = (to: number, question: Uint8Array) => Promise<Uint8Array>;

/** Another shard cannot be asked just now. */
export class OwnerAway extends Error {}

/** The bytes are not where they were. */
export class BytesGone extends Error {}

export interface OwnersParts {
  index: number;
  root: string;
  router: Pick<Router, "ownerOf" | "shardCount">;
  wanted: WantedRequests;
  answers: Answers;
  askShard: AskShard;
}

export class Owners {
  private readonly parts: OwnersParts;

  constructor(parts: OwnersParts) {
    this.parts = parts;
  }

  /** Rejects with OwnerAway. */
  async standing(asked: Asked, waitMs: number): Promise<Standing> {
    const { router, index, wanted } = this.parts;
    const owner = router.ownerOf(hostOf(asked.id));
    if (owner === index) return wanted.standing(asked, waitMs);
    return JSON.parse((await this.ask(owner, { kind: "standing", asked, waitMs })).toString()) as Standing;
  }

  /** The record of a request that has ended. Throws BytesGone or OwnerAway, perhaps halfway. */
  async *record(id: string, { answer: { place }, copy }: Extract<Standing, { kind: "ended" }>): AsyncGenerator<Buffer> {
    const { router } = this.parts;
    if (copy) yield* this.pieces(router.ownerOf(hostOf(id)), { kind: "copy", id, ...copy, offset: 0 });
    // A resize may have retired the shard that has it.
    else if (place && place.shard < router.shardCount) yield* this.pieces(place.shard, { kind: "archive", ...place });
    else throw new BytesGone();
  }

  /** For another shard's question. */
  readonly answer = async (bytes: Uint8Array): Promise<Uint8Array> => {
    const question = questionSchema.parse(JSON.parse(Buffer.from(bytes).toString()));
    if (question.kind !== "standing") return this.read(question);
    return Buffer.from(JSON.stringify(await this.parts.wanted.standing(question.asked, question.waitMs)));
  };

  private async *pieces(shard: number, whole: Reading): AsyncGenerator<Buffer> {
    for (let done = 0; done < whole.length;) {
      const reading = { ...whole, offset: whole.offset + done, length: Math.min(PIECE_BYTES, whole.length - done) };
      const bytes = await (shard === this.parts.index ? this.read(reading) : this.ask(shard, reading));
      if (bytes.length === 0) throw new BytesGone();
      done += bytes.length;
      yield bytes;
    }
  }

  /** Empty if the bytes are gone. */
  private async read(reading: Reading): Promise<Buffer> {
    const { name, offset, length } = reading;
    if (reading.kind === "copy") {
      const copy = this.parts.answers.copyOf(reading.id);
      return (copy?.name === name ? copy.bytes?.subarray(offset, offset + length) : undefined) ?? Buffer.alloc(0);
    }
    const path = archivePathOf(name);
    const handle = path === undefined ? undefined : await openArchive(this.parts.root, path);
    if (!handle) return Buffer.alloc(0);
    const { buffer, bytesRead } = await handle
      .read(Buffer.allocUnsafe(length), 0, length, offset)
      .finally(() => handle.close());
    return buffer.subarray(0, bytesRead);
  }

  private async ask(to: number, question: Question): Promise<Buffer> {
    try {
      const { buffer, byteOffset, length } = await this.parts.askShard(to, Buffer.from(JSON.stringify(question)));
      return Buffer.from(buffer, byteOffset, length);
    } catch (error) {
      throw new OwnerAway(`shard ${to} does not answer`, { cause: error });
    }
  }
}

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  AckPolicy,
  DiscardPolicy,
  jetstream,
  JetStreamApiCodes,
  JetStreamApiError,
  jetstreamManager,
  type JetStreamManager,
  type JsMsg,
  RetentionPolicy,
} from "@nats-io/jetstream";
import { connect, credsAuthenticator, nanos, type NatsConnection } from "@nats-io/transport-node";

const STREAM_BYTES = 32 << 20;
const TIMEOUT_MS = 5000;
const QUESTION_MS = 15_000;
const CONSUMER = "shard";

/** Where NATS is. The Secret's keys come as values, or as a folder that is read at each connection. */
export interface NatsAccess {
  url: string;
  secret?: Record<string, string>;
  secretFolder?: string;
}

/** The stream that one shard of one job reads from. */
export interface ShardStream {
  crawl: string;
  index: number;
}

function nameOf({ crawl, index }: ShardStream): string {
  return `TRAWL_${crawl}_${index}`;
}

function subjectOf({ crawl, index }: ShardStream): string {
  return `trawl.${crawl}.batch.${index}`;
}

function open({ url, secret, secretFolder }: NatsAccess, name: string): Promise<NatsConnection> {
  const value = (key: string): string | undefined => {
    const file = secretFolder && join(secretFolder, key);
    return file && existsSync(file) ? readFileSync(file, "utf8") : secret?.[key];
  };
  const [creds, ca, cert, key] = ["creds", "ca.crt", "tls.crt", "tls.key"].map(value);
  // For a server named by its address, the client would check the certificate against "localhost".
  const host = URL.parse(url.split(",")[0] ?? "")?.hostname.replace(/^\[|\]$/g, "");
  const tls = { ca, cert, key, host };
  return connect({
    servers: url.split(","),
    name,
    // A Secret made from a file usually ends in a newline.
    user: value("user")?.trim(),
    pass: value("password")?.replace(/\r?\n$/, ""),
    token: value("token")?.trim(),
    authenticator: creds ? credsAuthenticator(Buffer.from(creds)) : undefined,
    tls: ca || cert || url.startsWith("tls:") ? tls : undefined,
    // A lost server may come back empty, so each loss starts the link again from nothing.
    reconnect: false,
    timeout: TIMEOUT_MS,
    pingInterval: TIMEOUT_MS,
  });
}

/**
 * One connection of a shard to NATS. Each shard makes the stream that it reads from, and deletes it when it leaves:
 * NATS never holds the only copy of anything.
 */
export class NatsLink {
  private readonly connection: NatsConnection;
  private readonly crawl: string;
  private readonly index: number;

  private constructor(connection: NatsConnection, crawl: string, index: number) {
    this.connection = connection;
    this.crawl = crawl;
    this.index = index;
  }

  /** `crawl` keeps this job's subjects apart from others' on a shared server. */
  static async open(access: NatsAccess, crawl: string, index: number): Promise<NatsLink> {
    return new NatsLink(await open(access, `trawl-${crawl}-${index}`), crawl, index);
  }

  get closed(): Promise<unknown> {
    return this.connection.closed();
  }

  private get stream(): ShardStream {
    return { crawl: this.crawl, index: this.index };
  }

  /** The batches for this shard. Ends or throws when the connection or the stream is lost. */
  async batches(): Promise<AsyncIterable<JsMsg>> {
    const manager = await jetstreamManager(this.connection, { timeout: TIMEOUT_MS });
    const name = nameOf(this.stream);
    await manager.streams.add({
      name,
      subjects: [subjectOf(this.stream)],
      retention: RetentionPolicy.Workqueue,
      discard: DiscardPolicy.New,
      max_bytes: STREAM_BYTES,
      // Empties the stream of a pod that was killed and never came back.
      max_age: nanos(3_600_000),
    });
    await manager.consumers.add(name, { durable_name: CONSUMER, ack_policy: AckPolicy.Explicit });
    const consumer = await jetstream(this.connection).consumers.get(name, CONSUMER);
    const messages = await consumer.consume({ max_messages: 64, expires: 5000, abort_on_missing_resource: true });
    void this.connection.closed().then((error) => messages.stop(error ?? undefined));
    return messages;
  }

  async sendBatch(to: number, bytes: Uint8Array): Promise<void> {
    await jetstream(this.connection, { timeout: TIMEOUT_MS }).publish(
      subjectOf({ crawl: this.crawl, index: to }),
      bytes,
    );
  }

  /** Marks need no stream: the next one says all that a lost one did. */
  onMark(listener: (bytes: Uint8Array) => void, crawl = this.crawl): void {
    this.connection.subscribe(`trawl.${crawl}.mark`, {
      callback: (error, message) => void (error ?? listener(message.data)),
    });
  }

  sendMark(bytes: Uint8Array): void {
    if (!this.connection.isClosed()) this.connection.publish(`trawl.${this.crawl}.mark`, bytes);
  }

  /** Questions need no stream either: whoever gets no answer asks again. */
  onQuestion(answer: (question: Uint8Array) => Promise<Uint8Array>): void {
    if (this.connection.isClosed()) return;
    this.connection.subscribe(`trawl.${this.crawl}.ask.${this.index}`, {
      callback: (error, message) => {
        if (error) return;
        answer(message.data)
          .then((bytes) => message.respond(bytes))
          .catch(() => undefined);
      },
    });
  }

  async ask(to: number, question: Uint8Array): Promise<Uint8Array> {
    const subject = `trawl.${this.crawl}.ask.${to}`;
    return (await this.connection.request(subject, question, { timeout: QUESTION_MS })).data;
  }

  acknowledge(message: JsMsg): void {
    if (!this.connection.isClosed()) message.ack();
  }

  /** Those of every job. A stream that only resembles them is someone else's. */
  async *shardStreams(): AsyncGenerator<ShardStream> {
    for await (const { config } of (await this.manager()).streams.list("trawl.*.batch.*")) {
      const [, crawl, index] = /^TRAWL_([0-9a-f]{12})_(\d+)$/.exec(config.name) ?? [];
      if (crawl === undefined || config.retention !== RetentionPolicy.Workqueue) continue;
      const stream = { crawl, index: Number(index) };
      if (config.name === nameOf(stream) && config.subjects.join() === subjectOf(stream)) yield stream;
    }
  }

  /** Whether a shard is waiting for its messages. One that cannot be asked about is taken to be in use. */
  async isRead(stream: ShardStream): Promise<boolean> {
    try {
      return (await (await this.manager()).consumers.info(nameOf(stream), CONSUMER)).num_waiting > 0;
    } catch (error) {
      return !(error instanceof JetStreamApiError && error.code === JetStreamApiCodes.ConsumerNotFound);
    }
  }

  async deleteStream(stream: ShardStream): Promise<void> {
    try {
      if (!this.connection.isClosed()) await (await this.manager()).streams.delete(nameOf(stream));
    } catch {
      // What cannot be deleted now is left to a later sweep.
    }
  }

  /** Takes the stream with it, so that the next link does not inherit a broken one. */
  async close(): Promise<void> {
    await this.deleteStream(this.stream);
    await this.disconnect();
  }

  disconnect(): Promise<void> {
    return this.connection.close();
  }

  private manager(): Promise<JetStreamManager> {
    return jetstreamManager(this.connection, { timeout: TIMEOUT_MS, checkAPI: false });
  }
}

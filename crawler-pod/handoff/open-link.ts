import type { NatsAccess, NatsLink } from "./nats-link.ts";

/** A crawl with one shard has no use for the client's sixty modules. */
export async function openLink(access: NatsAccess, crawl: string, index: number): Promise<NatsLink> {
  return (await import("./nats-link.ts")).NatsLink.open(access, crawl, index);
}

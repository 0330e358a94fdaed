import { LRUCache } from "lru-cache";
import { headerValues, type ReplyHead } from "../http/reply-head.ts";
import type { Alert } from "../limits/time-guard.ts";
import { originOf, pathOf, targetOf } from "../uri/url-parts.ts";
import { authorization, strengthOf } from "./authorization.ts";
import { type Challenge, parseChallenges } from "./challenges.ts";
import type { Login, Credentials } from "./credentials.ts";

/** A password that has never worked is rested after this many refusals, so that its account is not locked. */
const MAX_REFUSALS = 3;
const REST_MS = 10 * 60_000;
/** Challenges that are answered for one URI. */
const MAX_ROUNDS = 3;

/** A challenge that is answered at once for a folder and all below it. */
interface Space {
  key: Login;
  challenge: Challenge;
  uses: number;
  /** The URL that it was made for, and how many in a row that one has had. */
  url: string;
  round: number;
}

export interface Answer {
  header: string;
  space: Space;
}

/** What a reply means for a login: ask again with an answer, or that one has been accepted or refused. */
export type Turn = "again" | { accepted: string } | { refused: Alert } | undefined;

function folderOf(url: string): string {
  const path = pathOf(url);
  return originOf(url) + path.slice(0, path.lastIndexOf("/") + 1);
}

/** Basic and Digest. It is all in memory: after a restart each realm costs one more challenge. */
export class HttpAuth {
  private readonly credentials: Credentials;
  private readonly spaces = new LRUCache<string, Space>({ max: 5000 });
  private readonly records = new Map<Login, { worked: boolean; refusals: number; restsUntil: number }>();

  constructor(credentials: Credentials) {
    this.credentials = credentials;
  }

  /** `sent` is what goes on the wire, where that is not just a GET of the URL. */
  answerFor(url: string, sent: { url: string; body?: string } = { url }): Answer | undefined {
    if (this.credentials.loginsFor(url).length === 0) return undefined;
    const request = { method: sent.body === undefined ? "GET" : "POST", target: targetOf(sent.url), body: sent.body };
    for (
      let folder = folderOf(url);
      folder.length > originOf(url).length;
      folder = folder.slice(0, folder.lastIndexOf("/", folder.length - 2) + 1)
    ) {
      const space = this.spaces.get(folder);
      if (space && !this.resting(space.key))
        return { space, header: authorization(space.challenge, space.key, request, ++space.uses) };
    }
    return undefined;
  }

  handleChallenge(url: string, head: ReplyHead, sent: Answer | undefined): Turn {
    if (head.status !== 401) {
      // Only the URL that was challenged proves anything: others may be open to all.
      if (sent?.space.url !== url) return undefined;
      this.recordOf(sent.space.key).worked = true;
      return { accepted: sent.space.key.place };
    }
    const [key, challenge] = this.choose(url, head) ?? [];
    if (!key || !challenge) return undefined;
    const last = sent?.space.url === url ? sent.space : undefined;
    const sameRealm = last?.challenge.parameters.get("realm") === challenge.parameters.get("realm");
    const stale = challenge.parameters.get("stale")?.toLowerCase() === "true";
    if (last && ((sameRealm && !stale) || last.round === MAX_ROUNDS)) return this.refused(key, url);
    if (this.resting(key)) return undefined;
    this.spaces.set(folderOf(url), { key, challenge, uses: 0, url, round: (last?.round ?? 0) + 1 });
    return "again";
  }

  private choose(url: string, head: ReplyHead): [Login, Challenge] | undefined {
    const keys = this.credentials.loginsFor(url).filter(({ form }) => !form);
    const challenges = keys.length > 0 ? parseChallenges(headerValues(head, "www-authenticate").join(",")) : [];
    for (const challenge of challenges.filter(strengthOf).sort((a, b) => strengthOf(b) - strengthOf(a))) {
      const bytes = challenge.parameters.get("realm") ?? "";
      const spellings = [bytes, Buffer.from(bytes, "latin1").toString()];
      const key =
        keys.find(({ realm }) => realm !== undefined && spellings.includes(realm)) ??
        keys.find(({ realm }) => realm === undefined);
      if (key) return [key, challenge];
    }
    return undefined;
  }

  private refused(key: Login, url: string): Turn {
    const record = this.recordOf(key);
    // An account that works may still not be let into every page.
    if (record.worked) return undefined;
    this.spaces.delete(folderOf(url));
    if (++record.refusals >= MAX_REFUSALS) record.restsUntil = Date.now() + REST_MS;
    return { refused: loginAlert(key, url, "the server answered 401") };
  }

  private resting(key: Login): boolean {
    return Date.now() < this.recordOf(key).restsUntil;
  }

  private recordOf(key: Login): { worked: boolean; refusals: number; restsUntil: number } {
    const record = this.records.get(key) ?? { worked: false, refusals: 0, restsUntil: 0 };
    this.records.set(key, record);
    return record;
  }
}

export function loginAlert({ place, secretName }: Login, url: string, cause: string): Alert {
  return { key: place, message: `${place}: the login with Secret ${secretName} failed at ${url}: ${cause}` };
}

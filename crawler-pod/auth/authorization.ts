import { createHash, randomBytes } from "node:crypto";
import type { Challenge } from "./challenges.ts";
import type { Account } from "./credentials.ts";

/** The weakest first. */
const ALGORITHMS = new Map([
  ["md5", "md5"],
  ["sha-256", "sha256"],
  ["sha-512-256", "sha512-256"],
]);

function algorithmOf({ parameters }: Challenge): string {
  return (parameters.get("algorithm") ?? "md5").toLowerCase().replace(/-sess$/, "");
}

/** How good a challenge is to answer. 0 if it cannot be. */
export function strengthOf(challenge: Challenge): number {
  if (challenge.scheme !== "digest") return Number(challenge.scheme === "basic");
  const rank = [...ALGORITHMS.keys()].indexOf(algorithmOf(challenge));
  return rank < 0 || !challenge.parameters.has("nonce") ? 0 : rank + 2;
}

export function basicAuthorization({ username, password }: Account): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
}

/** The answer to a challenge for a request, under RFC 7616 or 7617. `count` is of the answers to it so far. */
export function authorization(
  challenge: Challenge,
  account: Account,
  { method, target, body = "" }: { method: string; target: string; body?: string },
  count: number,
  cnonce = randomBytes(12).toString("hex"),
): string {
  if (challenge.scheme === "basic") return basicAuthorization(account);
  const {
    realm = "",
    nonce = "",
    opaque,
    algorithm,
    qop: offered,
  }: Record<string, string | undefined> = Object.fromEntries(challenge.parameters);
  // A header's text has one character for each byte, so the account is made alike.
  const [username = "", password = ""] = [account.username, account.password].map((text) =>
    Buffer.from(text).toString("latin1"),
  );
  const hash = (...parts: string[]): string =>
    createHash(ALGORITHMS.get(algorithmOf(challenge)) ?? "md5")
      .update(parts.join(":"), "latin1")
      .digest("hex");

  const qop = offered && (/auth(?!-)/i.test(offered) ? "auth" : "auth-int");
  const nc = count.toString(16).padStart(8, "0");
  const plain = hash(username, realm, password);
  const secret = /-sess$/i.test(algorithm ?? "") ? hash(plain, nonce, cnonce) : plain;
  const request = qop === "auth-int" ? hash(method, target, hash(body)) : hash(method, target);
  const response = qop ? hash(secret, nonce, nc, cnonce, qop, request) : hash(secret, nonce, request);

  const quoted = Object.entries({ username, realm, nonce, uri: target, response, opaque, cnonce: qop && cnonce });
  const fields = quoted.flatMap(([name, value]) =>
    value === undefined ? [] : `${name}="${value.replace(/["\\]/g, "\\$&")}"`,
  );
  return `Digest ${[...fields, ...(algorithm ? [`algorithm=${algorithm}`] : []), ...(qop ? [`qop=${qop}`, `nc=${nc}`] : [])].join(", ")}`;
}

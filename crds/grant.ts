import { hash } from "node:crypto";
import { GROUP, type Resource } from "./resource.ts";

// A pod carries out a command only with a token whose hash is on its job. So steering takes the right to patch the
// job, whoever else can reach the pod.

export const GRANT_ANNOTATION = `${GROUP}/grant`;
/** Long enough for the clocks of a laptop and a node to differ. */
const GRANT_MS = 15 * 60_000;

export function grantFor(token: string): string {
  return `${hash("sha256", token)} ${new Date(Date.now() + GRANT_MS).toISOString()}`;
}

export function grants({ metadata }: Resource, token: string): boolean {
  const [digest, until = ""] = metadata.annotations?.[GRANT_ANNOTATION]?.split(" ") ?? [];
  return digest === hash("sha256", token) && Date.now() < Date.parse(until);
}

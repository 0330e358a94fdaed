import type { HostResolver } from "../../fetch/dns.ts";
import type { Fetched, FetchedLookup } from "../values/fetched.ts";
import type { LookupStep, NetworkStep } from "../values/step.ts";
import { download, type DownloadServices } from "./download.ts";
import { logIn } from "./log-in.ts";
import type { LoginServices } from "./login-session.ts";

export type FetchServices = DownloadServices & LoginServices & { resolver: Pick<HostResolver, "resolve"> };

/** Uses the network for a step. Rejects only for a fault of our own, such as the disk. */
export function fetch(step: NetworkStep, abandoned: AbortSignal, services: FetchServices): Promise<Fetched> {
  switch (step.kind) {
    case "fetch":
      return download(step, abandoned, services);
    case "lookUp":
      return lookUp(step, abandoned, services.resolver);
    case "logIn":
      return logIn(step, abandoned, services);
  }
}

async function lookUp(
  step: LookupStep,
  abandoned: AbortSignal,
  resolver: FetchServices["resolver"],
): Promise<FetchedLookup> {
  const start = Date.now();
  const answer = await resolver.resolve(step.host);
  return { kind: "lookup", step, answer, timing: { start, end: Date.now() }, interrupted: abandoned.aborted };
}

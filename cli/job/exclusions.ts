// An exclusion is a rule in scope.moreRules that rejects what one pattern matches.
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { stringify } from "yaml";
import { seedUrl } from "../../crawler-pod/uri/resolve-link.ts";
import { hostOf } from "../../crawler-pod/uri/url-parts.ts";
import { isReport } from "../../crds/control.ts";
import { hasEnded } from "../../crds/job-status.ts";
import { mergeSettings } from "../../crds/layers.ts";
import { foldMoreRules, type ScopeRule } from "../../crds/more-rules.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { parseSeedLine } from "../../crds/values/seeds.ts";
import { checkExclusion, type ExclusionPattern, exclusionPattern, matchingUrls } from "./exclusion-pattern.ts";
import type { Job, JobState } from "./job.ts";
import { queuedUris, sendCommand } from "./job-frontier.ts";
import { newNote } from "./journal.ts";
import { awaitSettings, type EditOutcome, requireEditable, shardAnswers } from "./settings-edit.ts";

const LISTED = 10;
const MAX_HOSTS_COUNTED = 100_000;
const WAIT_MS = 600_000;
const TRANSIT_MS = 10_000;

export interface Exclusion {
  /** As crawl.log and `trawl explain` name it. */
  name: string;
  rule: ScopeRule;
  /** Unset for a rule with other conditions. */
  pattern?: string;
  /** It comes from a profile or from spec.basedOn, and can only be removed there. */
  inherited: boolean;
}

export interface ExclusionPreview extends ExclusionPattern {
  queued: number;
  /** The first few, most URIs first. */
  hosts: { host: string; queued: number }[];
  hostCount: number;
  examples: string[];
  /** The first few, whether they are queued or fetched already. */
  seeds: string[];
  seedCount: number;
  /** The job has the rule. */
  exists: boolean;
}

export interface AddedExclusion extends ExclusionPattern {
  name: string;
  /** False if the job had it already. */
  added: boolean;
  outcome: EditOutcome;
  dropped: number;
  /** What to put into the job's YAML. */
  yaml: string;
}

function ruleOf(uriMatches: string): ScopeRule {
  return { decision: "Reject", uriMatches };
}

function moreRulesOf({ scope }: WrittenSettings = {}): ScopeRule[] {
  return scope?.moreRules ?? [];
}

function withMoreRules(own: WrittenSettings, moreRules: ScopeRule[]): WrittenSettings {
  const scope = { ...own.scope, moreRules: moreRules.length > 0 ? moreRules : undefined };
  const isEmpty = Object.values(scope).every((value) => value === undefined);
  return JSON.parse(JSON.stringify({ ...own, scope: isEmpty ? undefined : scope })) as WrittenSettings;
}

/** Where the rule is, unless a later one could accept what it rejects. */
function placeOf(rule: ScopeRule, rules: ScopeRule[]): number | undefined {
  const index = rules.findLastIndex((other) => isDeepStrictEqual(other, rule));
  return index > rules.findLastIndex(({ decision }) => decision === "Accept") ? index : undefined;
}

async function allMoreRules(job: Job, { spec }: JobState): Promise<{ all: ScopeRule[]; inherited: number }> {
  const inherited = moreRulesOf((await job.inherited()).settings);
  return { all: [...inherited, ...moreRulesOf(spec.settings)], inherited: inherited.length };
}

/** The Reject rules of scope.moreRules, in their order. */
export async function listExclusions(job: Job): Promise<Exclusion[]> {
  const { all, inherited } = await allMoreRules(job, await job.read());
  return all
    .map((rule, index) => ({
      name: `scope.moreRules[${index}]`,
      rule,
      pattern: isDeepStrictEqual(rule, ruleOf(rule.uriMatches ?? "")) ? rule.uriMatches : undefined,
      inherited: index < inherited,
    }))
    .filter(({ rule }) => rule.decision === "Reject");
}

/** What an exclusion would drop. It changes nothing. `onProgress` is given the count so far. */
export async function previewExclusion(
  job: Job,
  typed: string,
  { signal, onProgress }: { signal?: AbortSignal; onProgress?: (queued: number) => void } = {},
): Promise<ExclusionPreview> {
  const pattern = exclusionPattern(typed);
  checkExclusion(pattern);
  requireEditable(job);
  const state = await job.read();
  const listed = (state.spec.seeds ?? []).map(parseSeedLine).flatMap((line) => (line?.kind === "seed" ? line : []));
  const seeds = new Set(
    matchingUrls(
      pattern,
      listed.map(({ target }) => seedUrl(target)),
    ),
  );
  const byHost = new Map<string, number>();
  const examples: string[] = [];
  let queued = 0;
  // The pods of a job that has ended would have to be woken, to show an empty queue.
  const { control, phase, progress } = state.status;
  const hasQueue = control && progress && !(hasEnded(phase) && progress.queued + progress.scheduled === 0);
  for await (const page of hasQueue ? queuedUris(job, pattern.uriMatches, Infinity, signal) : []) {
    for (const { url, seed } of page.filter(({ robotsFor }) => !robotsFor)) {
      const host = hostOf(url);
      queued++;
      if (byHost.has(host) || byHost.size < MAX_HOSTS_COUNTED) byHost.set(host, (byHost.get(host) ?? 0) + 1);
      if (examples.length < LISTED) examples.push(url);
      if (seed) seeds.add(url);
    }
    onProgress?.(queued);
  }
  const hosts = Array.from(byHost, ([host, count]) => ({ host, queued: count })).sort((a, b) => b.queued - a.queued);
  return {
    ...pattern,
    queued,
    hosts: hosts.slice(0, LISTED),
    hostCount: hosts.length,
    examples,
    seeds: [...seeds].slice(0, LISTED),
    seedCount: seeds.size,
    exists: placeOf(ruleOf(pattern.uriMatches), (await allMoreRules(job, state)).all) !== undefined,
  };
}

/** Waits for the links that the shards have sent each other so far. Any that come later are refused at their turn. */
async function awaitLinksInTransit(job: Job): Promise<void> {
  const { status } = await job.read();
  const sent = (await shardAnswers(job, status)).map((answer) => (isReport(answer) ? answer.sent : []));
  for (const deadline = Date.now() + TRANSIT_MS; sent.length > 1 && Date.now() < deadline; await sleep(100)) {
    const received = (await shardAnswers(job, status)).map((answer) => (isReport(answer) ? answer.received : []));
    if (sent.every((counts, from) => counts.every((count, to) => (received[to]?.[from] ?? 0) >= count))) return;
  }
}

async function dropQueued(job: Job, pattern: string, rule: string): Promise<number> {
  await awaitLinksInTransit(job);
  const command = { action: "delete", pattern, rule } as const;
  try {
    return (await sendCommand(job, command)).done;
  } catch (error) {
    // The shards drop such URIs as their turn comes, and that may have been all that was left.
    const { phase } = (await job.read()).status;
    if (phase === "Stopping" || hasEnded(phase)) return 0;
    throw error;
  }
}

/** Adds the rule, waits until the shards have it, drops what is queued, and notes it in the journal. */
export async function addExclusion(job: Job, typed: string, limitMs = WAIT_MS): Promise<AddedExclusion> {
  const pattern = exclusionPattern(typed);
  checkExclusion(pattern);
  requireEditable(job);
  const rule = ruleOf(pattern.uriMatches);
  const before = await job.read();
  const { settings: inherited } = await job.inherited();
  let added = false as boolean;
  await job.editSettings((own) => {
    added = placeOf(rule, [...moreRulesOf(inherited), ...moreRulesOf(own)]) === undefined;
    if (!added) return own;
    const edited = withMoreRules(own, [...moreRulesOf(own).filter((other) => !isDeepStrictEqual(other, rule)), rule]);
    // Throws if there would be too many.
    foldMoreRules({ settings: mergeSettings(inherited, edited) });
    return edited;
  });
  const index = placeOf(rule, (await allMoreRules(job, await job.read())).all);
  if (index === undefined)
    throw new InputError(
      `${job.name} has not kept the rule. A cluster of an earlier release has no scope.moreRules: upgrade it`,
    );

  const name = `scope.moreRules[${index}]`;
  let dropped = 0;
  try {
    const outcome = await awaitSettings(job, before, limitMs);
    if (outcome === "InUse") dropped = await dropQueued(job, pattern.uriMatches, name);
    const yaml = stringify({ spec: { settings: { scope: { moreRules: [rule] } } } }, { lineWidth: 0 });
    return { ...pattern, name, added, outcome, dropped, yaml };
  } finally {
    if (added || dropped > 0)
      await job.addNote(newNote(`Excluded ${pattern.uriMatches}; queued URIs dropped: ${dropped}`));
  }
}

/** Takes the pattern as it was typed or as it is listed, or the rule's name. */
export async function removeExclusion(
  job: Job,
  typed: string,
  limitMs = WAIT_MS,
): Promise<{ removed: Exclusion; outcome: EditOutcome }> {
  requireEditable(job);
  const before = await job.read();
  const all = await listExclusions(job);
  const removed =
    all.findLast(({ name, pattern }) => typed === name || typed === pattern) ??
    all.findLast(({ pattern }) => pattern === exclusionPattern(typed).uriMatches);
  if (!removed)
    throw new InputError(
      `${job.name} has no exclusion ${typed}. \`trawl exclude --list\` shows those that it has`,
      "NotFound",
    );
  if (removed.inherited)
    throw new InputError(
      `${removed.name} comes from the job's profile or from spec.basedOn, and can only be removed there`,
    );
  await job.editSettings((own) =>
    withMoreRules(
      own,
      moreRulesOf(own).filter((rule) => !isDeepStrictEqual(rule, removed.rule)),
    ),
  );
  await job.addNote(newNote(`Removed the exclusion ${removed.pattern ?? removed.name}`));
  return { removed, outcome: await awaitSettings(job, before, limitMs) };
}

// Applies the end of a round to the crawl. It is synchronous, so a commit holds all of it or none.
import { printable } from "../../crds/values/input-error.ts";
import { embedsLines } from "../logs/embeds-log.ts";
import { isWellRendered } from "../logs/render-log.ts";
import { isGood } from "../renders/answers.ts";
import type { Asked, RenderTask } from "../renders/render-queue.ts";
import { isNavigation } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import { originOf } from "../uri/url-parts.ts";
import { recordTrapSigns } from "../visit/record/record-evidence.ts";
import { recordLinks } from "../visit/record/record-links.ts";
import type { RenderedLinks } from "../workers/rendered-links.ts";
import { addTrail, reloadOf } from "./cookie-walls.ts";
import { firstFinding } from "./findings.ts";
import { writePageRecords } from "./page-records.ts";
import type { RenderServices } from "./render-services.ts";
import { type RoundEnd, settingsOf } from "./round.ts";
import { documentOf, type Load, NOT_AT_HAND } from "./round-requests.ts";

/** A browser that dies this often under one page may die of it. */
const MAX_LOSSES = 8;
/** With those that follow requests which were in trouble. The next is not held at all. */
const MAX_ROUNDS = 10;
/** The last ones stand for those before them in the same queues. */
const MAX_AWAITED = 50;
const AWAY_MS = 1000;

type Done = Extract<RoundEnd, { kind: "done" }>;

function wait(task: RenderTask, waitsFor: Asked[], { renders }: RenderServices, delayMs = 0): void {
  task.waitsFor = waitsFor.slice(-MAX_AWAITED);
  if (task.rounds >= MAX_ROUNDS) task.overdue = true;
  renders.queue.schedule(task, Date.now() + delayMs);
}

/** A patch may get it. What the server does not have, it will not. */
function isMendable({ method, answer }: Load): boolean {
  const status = answer?.status ?? 200;
  return method === "GET" && !isGood({ status }) && status !== 404 && status !== 410 && status !== Status.Blocked;
}

function recordFoundLinks(
  task: RenderTask,
  { result }: Done,
  links: RenderedLinks,
  isNews: boolean,
  services: RenderServices,
): void {
  const { record, renders, answers } = services;
  const page = documentOf(task);
  record.alerts.raiseFaults(task.uri.url, links.alerts);
  if (isNews) recordTrapSigns({ ...task.uri, url: page }, links.outlinks.trapSigns, record);
  recordLinks(page, links.outlinks, record);
  record.outcomes.processed("extract.rendered", links.outlinks.uris.length + links.routes.length);
  for (const route of links.routes) record.deliver({ kind: "route", route });
  if (!result.hasRouter || answers.get(page)?.status !== 200) return;
  renders.noteRouter(page);
  const origin = `${originOf(page)}/`;
  for (const uri of links.outlinks.uris)
    if (isNavigation(uri.hops) && uri.url.startsWith(origin) && answers.get(uri.url)?.status === 404)
      renders.addHistoryRoute(uri);
}

/** How the render is logged. */
function eventOf(task: RenderTask, { result, requests }: Done, pending: Asked[]): string {
  if (!isWellRendered(result.outcome)) return result.outcome;
  if (requests.limits.reached) return "tooManyRequests";
  // The page can do without a large film.
  const isMissed = ({ cause, answer }: Load): boolean =>
    cause === NOT_AT_HAND && !/^(video|audio|image)/.test(answer?.mediaType ?? "");
  if ([...requests.loads.values()].some(isMissed)) return "notAtHand";
  return task.overdue && pending.length > 0 ? "overdue" : result.outcome;
}

function recordDone(task: RenderTask, done: Done, services: RenderServices): void {
  const { result, requests, links, ms } = done;
  const { record, renders } = services;
  const { url } = task.uri;
  const loads = [...requests.loads.values()];
  const pending = loads.flatMap(({ asked, pending: isPending }) => (isPending && asked ? [asked] : []));
  if (result.outcome === "unloaded" && pending.length > 0 && !task.overdue) return wait(task, pending, services);

  const { settings } = settingsOf(task, services);
  const cookies = settings.fetch.cookies ? requests.cookies.setByScripts(result.cookies) : [];
  record.cookies.takeFromScripts(documentOf(task), cookies);
  const reload = reloadOf(task, result.redirect, services);
  const found = reload ? `what is behind ${url}` : firstFinding(task, loads, links, services);
  if (links) {
    addTrail(documentOf(task), links.outlinks.uris, cookies);
    recordFoundLinks(task, done, links, found !== undefined, services);
  }
  if (!task.completed || found !== undefined) renders.noteFinding(task, found);
  const faults = result.faults.map(({ name, message }) => {
    const key = `plugin ${printable(name)}, behaviour`;
    return { key, message: `${key}: failed for ${url}: ${printable(message)}` };
  });
  record.alerts.raiseFaults(url, [...faults, ...services.rules.timeGuard.takeAlerts()]);

  const needs = loads.filter((load) => load.url !== url && /^https?:\S+$/.test(load.url)).map((load) => load.url);
  record.logs.embeds.add(embedsLines({ kind: "page", url, needs: [...new Set(needs)] }));
  writePageRecords({ url, time: task.time ?? Date.now() }, result, loads, settings.output, record);

  const event = eventOf(task, done, pending);
  const lacked = loads.filter(({ cause, answer }) => cause !== undefined || (answer && !isGood(answer))).length;
  const counts = [`loaded:${loads.length - lacked}`, `lacked:${lacked}`, `rounds:${task.rounds}`, `ms:${ms}`];
  if (task.losses) counts.push(`interrupted:${task.losses}`);
  renders.log(event, task.uri, [...counts, ...result.notes]);
  task.fault = isWellRendered(event) ? undefined : event;
  if (!task.completed) record.outcomes.rendered(task.fault);
  task.completed = true;
  task.gained = undefined;
  task.lacks = loads.flatMap((load) => (isMendable(load) && load.asked ? [load.asked] : [])).slice(0, MAX_AWAITED);
  if (pending.length > 0 && !task.fault && !reload) wait(task, pending, services);
  else renders.queue.end(task);
  if (reload) record.frontier.admit(reload, true);
}

export function recordRound(task: RenderTask, end: RoundEnd, services: RenderServices): void {
  if (end.kind === "away") return wait(task, [], services, AWAY_MS);
  if (end.kind === "done" && end.result.outcome === "lost") {
    task.losses = (task.losses ?? 0) + 1;
    if (task.losses < MAX_LOSSES) return wait(task, [], services, task.losses * AWAY_MS);
  }
  task.rounds++;
  if (end.kind === "done") return recordDone(task, end, services);
  if (!task.overdue) return wait(task, end.waitsFor, services);
  // Its records could not be read to their ends, round after round.
  services.renders.log("overdue", task.uri, [`rounds:${task.rounds}`]);
  services.renders.queue.end({ ...task, fault: "overdue" });
}

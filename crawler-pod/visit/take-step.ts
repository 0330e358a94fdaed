import { robotsUrl } from "../robots/robots-cache.ts";
import { childOf } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import { download } from "./download.ts";
import { logIn } from "./log-in.ts";
import { lookUp } from "./look-up.ts";
import { nextStep } from "./next-step.ts";
import type { Visit } from "./visit.ts";

/**
 * The path from a seed to the archive. All that a step changes is staged after its last await, so a commit holds the
 * whole of it or none. Gives the host back to the rota when it is done.
 */
export async function takeStep(visit: Visit): Promise<void> {
  const { uri, origin, queue } = visit;
  const { frontier, robots } = visit.stages;
  const terms = visit.termsFor(uri);
  const step = nextStep(visit, terms.settings);
  visit.step = step.kind;
  switch (step.kind) {
    case "lookUp":
      await lookUp(visit);
      break;
    case "askRobots":
      robots.markPending(origin);
      frontier.admit({ ...childOf(uri, robotsUrl(origin), "P"), robotsFor: [origin] });
      break;
    case "awaitRobots":
      return frontier.scheduler.deactivate(queue);
    case "reuseRobots":
      frontier.remove(queue, visit.head);
      visit.answerRobots(step.answer);
      break;
    case "refuse":
      visit.fail(step.outcome);
      if (step.outcome.status === Status.OutOfScope) frontier.forget(uri);
      break;
    case "logIn":
      await logIn(visit, step.addresses, step.key);
      break;
    case "fetch":
      await download(visit, terms, step.addresses, step.permission);
  }
  if (visit.aborted && !visit.finished) {
    delete queue.record.backOff;
    visit.fail({ status: Status.AbortedByUser, cause: "a user aborted it" });
  }
  visit.raiseFaults(visit.config.rules.timeGuard.takeAlerts());
  frontier.scheduler.release(queue);
}

import type { Frontier } from "../frontier/frontier.ts";
import type { Router } from "../handoff/router.ts";
import type { Answers } from "../renders/answers.ts";
import type { Renders } from "../renders/renders.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import type { RecordServices } from "../visit/record/record.ts";
import type { WorkerPool } from "../workers/worker-pool.ts";
import type { Owners } from "./owners.ts";

/** What a round is given. It keeps those of the configuration that it began under. */
export interface RenderServices {
  rules: Rulebook;
  renders: Renders;
  answers: Answers;
  owners: Owners;
  workers: Pick<WorkerPool, "readRendered">;
  router: Pick<Router, "owns" | "hasSent">;
  seen: Frontier["seen"];
  /** A render ends as a visit does. */
  record: RecordServices;
}

import { parseInput } from "../../crds/values/input-error.ts";
import { duration } from "../../crds/values/units.ts";
import { type Action, requestAction, awaitOutcome } from "../job/controls.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import { print } from "../output/print.ts";

export interface ControlOptions extends JobOptions {
  wait: boolean;
  timeout: string;
}

/** `trawl pause`, `resume`, `stop`, `checkpoint` and `restore` */
export function control(
  action: Action,
  target: string,
  name: string | undefined,
  options: ControlOptions,
): Promise<void> {
  const limitMs = parseInput(duration, options.timeout, () => "--timeout");
  return withJob(target, options, async (job) => {
    const request = await requestAction(job, action, name);
    const message = options.wait ? await awaitOutcome(job, request, limitMs) : `${job.name} is asked to ${action}`;
    await print(options, { message, status: (await job.read()).status }, () => [message]);
  });
}

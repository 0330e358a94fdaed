import { json } from "node:stream/consumers";
import { PLAN_FILE } from "../../crawler-pod/storage/layout.ts";
import type { ShardFile } from "../../crds/control.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { layersOf } from "../../crds/parse-layers.ts";
import type { Job } from "../job/job.ts";

export interface StoredPlan {
  path: string;
  /** Without its seeds and lists. Unset if the file is not a plan. */
  plan?: CrawlPlan;
}

function slim(value: unknown): CrawlPlan | undefined {
  try {
    const plan = { ...(value as CrawlPlan), seeds: [], contents: {} };
    layersOf(plan.settings);
    return plan;
  } catch {
    return undefined;
  }
}

/** The plans that a job's shards have crawled with. Their names come from their content, so each is read once. */
export class StoredPlans {
  private readonly job: Job;
  private readonly known = new Map<string, CrawlPlan | undefined>();

  constructor(job: Job) {
    this.job = job;
  }

  async among(shard: number, files: ShardFile[]): Promise<StoredPlan[]> {
    const stored = files.filter(({ path }) => PLAN_FILE.test(path));
    for (const file of stored) {
      if (this.known.get(file.path)) continue;
      const value = await json(await this.job.shards.openFile(shard, file)).catch((error: unknown) => {
        if (!(error instanceof SyntaxError)) throw error;
      });
      this.known.set(file.path, slim(value));
    }
    return stored.map(({ path }) => ({ path, plan: this.known.get(path) }));
  }
}

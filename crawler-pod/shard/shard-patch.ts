import type { Directive, ShardReport } from "../../crds/control.ts";
import { type Patch, patchId } from "../../crds/patch.ts";
import { patchUrisIn } from "../frontier/frontier.ts";
import { keys } from "../storage/keys.ts";
import type { Crawler } from "./crawler.ts";
import { queuePatch } from "./queue-patch.ts";
import type { ShardState } from "./shard-state.ts";

type PatchReport = NonNullable<ShardReport["patch"]>;

/** How far a shard has got with the job's patch. */
export class ShardPatch {
  private readonly state: Pick<ShardState, "folder" | "logs" | "mailbox">;
  private committed: PatchReport;

  constructor(state: Pick<ShardState, "folder" | "logs" | "mailbox">) {
    const { store, committer } = state.folder;
    const current = (): PatchReport => ({ id: store.get(keys.patch), queued: patchUrisIn(store) });
    this.state = state;
    this.committed = current();
    committer.onSeal(() => {
      const sealed = current();
      return () => (this.committed = sealed);
    });
  }

  /** As of the same commit as the counts of what has been sent and received. */
  report(): PatchReport {
    return { ...this.committed, sending: this.state.mailbox.sendsPatch || undefined };
  }

  /** The directive's patch, if the shard has its plan and has not queued its part. */
  due({ patch: granted }: Directive, crawler: Crawler | undefined): Patch | undefined {
    if (!granted || granted.done || this.state.folder.store.get(keys.patch) === granted.id) return undefined;
    const patch = crawler?.config.setup.plan.patch;
    return patch && patchId(patch) === granted.id ? patch : undefined;
  }

  async queue(directive: Directive, crawler: Crawler, closing: AbortSignal): Promise<void> {
    const { folder, logs } = this.state;
    const patch = this.due(directive, crawler);
    // The patch may move their tasks.
    crawler.renders.abandon();
    if (!patch || !(await queuePatch(patch, directive, crawler, folder, closing))) return;
    folder.store.put(keys.patch, patchId(patch));
    const passed = [patch.ignoreRobots && "robots.txt", patch.ignoreScope && "the scope"].filter(Boolean);
    if (passed.length > 0)
      logs.note("alerts", `spec.patch: the patch ${patchId(patch)} passes ${passed.join(" and ")}`);
  }
}

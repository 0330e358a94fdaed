import { isPatchOnly, NO_PROGRESS, participants } from "../../crds/control.ts";
import { hasEnded } from "../../crds/job-status.ts";
import { patchId } from "../../crds/patch.ts";
import { nextStatus } from "../../operator/lifecycle/next-status.ts";
import { isPatchWanted } from "../../operator/lifecycle/patching.ts";
import { wantedRestore } from "../../operator/lifecycle/restoring.ts";

const STARTING = { reason: "Starting", message: "starting" };

/** A volume and the pod on it, as far as the lifecycle can tell them apart. */
class ModelShard {
  /** Why its pod cannot run. */
  trouble;

  constructor(index) {
    this.index = index;
    this.loseVolume();
  }

  loseVolume() {
    this.losses = (this.losses ?? -1) + 1;
    const volume = `v${this.index}.${this.losses}`;
    this.disk = {
      volume,
      generation: 0,
      queued: 0,
      patchUris: 0,
      seedings: 0,
      sent: [],
      received: [],
      checkpoints: [],
      passed: 0,
    };
    this.restart();
  }

  /** A new process knows only the plans that are published from now on. */
  restart() {
    this.process = undefined;
  }

  step({ status, revision, natsUp, shards, spec, patched }) {
    if (this.trouble) return;
    this.process ??= { plans: new Set(), epoch: -1, settled: false };
    const { process, disk } = this;
    const directive = status.control;
    process.plans.add(revision);
    if (!directive || hasEnded(status.phase) || !process.plans.has(directive.revision)) return;
    if (directive.volumes[this.index] !== disk.volume || directive.epoch < (disk.directive?.epoch ?? 0)) return;
    if (directive.action === "Restore" && disk.generation !== directive.generation) return this.restore(directive);

    this.adopt(directive);
    const handsOff = participants(directive) > 1 && !["Stop", "Restore"].includes(directive.action);
    process.fault = handsOff && !natsUp ? { reason: "NatsUnreachable", message: "no NATS" } : undefined;
    if (handsOff && natsUp) this.receive(shards);
    this.queuePatch(directive, spec, patched);
    if (directive.action === "Run" && disk.patchUris > 0) disk.patchUris--;
    else if (directive.action === "Run" && disk.queued > 0 && !isPatchOnly(directive)) this.crawl(directive);
    if (directive.action === "Move" && this.index >= directive.resizeTo) {
      this.send(0, disk.queued + disk.patchUris);
      disk.queued += disk.patchUris;
      disk.patchUris = 0;
    }
    Object.assign(process, { epoch: directive.epoch, settled: true });
  }

  queuePatch({ patch, action, shards }, spec, patched) {
    const isDue =
      patch && !patch.done && spec.patch && patchId(spec.patch) === patch.id && this.disk.patch !== patch.id;
    if (!isDue || this.index >= shards || ["Move", "Restore", "Stop"].includes(action)) return;
    this.disk.patch = patch.id;
    this.disk.patchUris += 3;
    patched.add(patch.id);
  }

  restore(directive) {
    const { disk, index } = this;
    const { keepBefore } = directive.restore;
    const part = disk.checkpoints.find(({ number }) => number === keepBefore);
    if (index < directive.shards && !part) this.process.fault = { reason: "RestoreWaiting", message: "no checkpoint" };
    else {
      const checkpoints = disk.checkpoints.filter(({ number }) => number <= keepBefore);
      const { generation, checkpoint } = directive;
      const restored = { queued: part?.queued ?? 0, patchUris: 0, sent: [], received: [], passed: checkpoint.number };
      Object.assign(disk, { directive, generation, checkpoints, ...restored });
    }
  }

  adopt(directive) {
    const { disk, index } = this;
    const { generation, checkpoint, revision, action } = directive;
    if (disk.generation !== generation) Object.assign(disk, { generation, sent: [], received: [] });
    disk.directive = directive;
    if (disk.seeded !== revision && index === 0 && !["Move", "Restore"].includes(action)) {
      disk.seeded = revision;
      disk.seedings++;
      disk.queued += 12;
    }
    if (!checkpoint) return;
    const { name, number, time, shards, done, oldest } = checkpoint;
    if (number > disk.passed && !done && index < shards)
      disk.checkpoints.push({ name, number, time, shards, queued: disk.queued });
    disk.passed = number;
    disk.checkpoints = disk.checkpoints.filter((one) => one.number >= oldest);
  }

  crawl({ shards }) {
    this.disk.queued--;
    if (shards > 1 && this.disk.queued > 0) this.send((this.index + 1) % shards, 1);
  }

  send(to, count) {
    this.disk.queued -= count;
    this.disk.sent[to] = (this.disk.sent[to] ?? 0) + count;
  }

  receive(shards) {
    const { disk } = this;
    for (const sender of shards.filter((one) => one.process && one.disk.generation === disk.generation)) {
      const sent = sender.disk.sent[this.index] ?? 0;
      const fresh = Math.max(0, sent - (disk.received[sender.index] ?? 0));
      disk.queued += fresh;
      disk.received[sender.index] = (disk.received[sender.index] ?? 0) + fresh;
    }
  }

  answer() {
    if (this.trouble || !this.process) return this.trouble ?? STARTING;
    const { volume, directive, queued, failed = 0, sent, received, checkpoints } = structuredClone(this.disk);
    const { epoch, settled, fault } = this.process;
    const patch = { id: this.disk.patch, queued: this.disk.patchUris };
    const counters = { ...NO_PROGRESS, queued: queued + patch.queued, failed, discovered: queued };
    const rates = { crawlingMs: 0, documentsPerSecond: 0, bytesPerSecond: 0, seedFailures: [], alerts: [] };
    return { volume, directive, epoch, settled, fault, counters, sent, received, checkpoints, patch, ...rates };
  }
}

/** The real lifecycle, with a model of the pods, volumes and clock that it has in a cluster. */
export class ModelCluster {
  spec = { state: "Running", replicas: 2, checkpoint: { every: 0, keep: 2 } };
  status = {};
  revision = "r0";
  natsUp = true;
  hasBegun = false;
  now = Date.UTC(2026, 0);
  pods = 0;
  /** The patches that some shard has queued. */
  patched = new Set();
  shards = Array.from({ length: 4 }, (_, index) => new ModelShard(index));

  get isOver() {
    const { spec, status } = this;
    const isPatched = isPatchWanted(spec.patch && patchId(spec.patch), status.control);
    return hasEnded(status.phase) && !wantedRestore(spec, status.control) && !isPatched;
  }

  reconcile(elapsedMs = 2000) {
    const { spec, revision, status: previous, hasBegun } = this;
    this.now += elapsedMs;
    if (this.isOver) return this.scale(0);
    const shards = this.shards.slice(0, this.pods).map((shard) => shard.answer());
    const limits = { documents: 0, bytes: 0, duration: 0 };
    const situation = { spec, revision, limits, previous, shards, hasBegun, now: new Date(this.now) };
    const { status, pods } = nextStatus(situation, { warnings: [] }, 1);
    this.scale(Math.max(pods, previous.control ? participants(previous.control) : this.pods));
    this.status = JSON.parse(JSON.stringify(status));
    this.hasBegun ||= status.control !== undefined;
  }

  scale(pods) {
    this.pods = pods;
    for (const shard of this.shards.slice(pods)) shard.restart();
  }

  stepShard(index) {
    if (index < this.pods) this.shards[index].step(this);
  }

  round(elapsedMs) {
    this.reconcile(elapsedMs);
    for (const { index } of this.shards) this.stepShard(index);
  }
}

// What the pool and its threads say to each other.
import type { RulebookSetup } from "../rules/rulebook.ts";
import type { BeforeFetchResult, BeforeFetchTask } from "./before-fetch.ts";
import type { ProcessedReply, ReplyTask } from "./process-reply.ts";
import type { RenderedLinks, RenderedTask } from "./rendered-links.ts";

export type Work =
  | { kind: "reply"; task: ReplyTask }
  | { kind: "beforeFetch"; task: BeforeFetchTask }
  | { kind: "rendered"; task: RenderedTask };

export type ToWorker =
  | { kind: "setup"; setup: RulebookSetup }
  | { kind: "seedMove"; seedMove: string }
  /** `unanswered` are the ids of the thread's work whose results the pool does not have yet. */
  | { kind: "work"; id: number; work: Work; unanswered: number[] };

export type FromWorker =
  | { kind: "reply"; id: number; result: ProcessedReply }
  | { kind: "beforeFetch"; id: number; result: BeforeFetchResult }
  | { kind: "rendered"; id: number; result: RenderedLinks }
  | { kind: "error"; id: number; error: Error };

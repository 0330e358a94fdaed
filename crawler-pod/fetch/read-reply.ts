import type { Reply, Request } from "../http/reply.ts";
import type { Message } from "../http/request-text.ts";
import type { Connection } from "./connection.ts";
import type { Recording } from "./recording.ts";
import { ReplyReader } from "./reply-reader.ts";

/** What stopped the reading. */
export type Stop = "ended" | "closed" | "timeout" | "idle" | "noRoom" | Error;

export interface Reading {
  stop: Stop;
  reader: ReplyReader;
  cut: Reply["cut"];
}

function cutOf(stop: Stop, reader: ReplyReader, unwanted: boolean): Reply["cut"] {
  if (reader.end) return reader.end === "complete" ? undefined : unwanted ? "midFetchAbort" : "lenTrunc";
  if (stop === "timeout") return "timeTrunc";
  if (stop === "idle") return "stalled";
  return stop === "closed" && reader.endsAtClose ? undefined : "disconnectTrunc";
}

/** Sends a request and records its reply, within the limits of a fetch that began at `start`. */
export function readReply(
  connection: Connection,
  message: Message,
  request: Request,
  start: number,
  to: Recording,
): Promise<Reading> {
  return new Promise((resolve) => {
    let deadline: NodeJS.Timeout | undefined;
    let idle: NodeJS.Timeout | undefined;
    let unwanted = false;
    const clearTimers = (): void => [deadline, idle].forEach(clearTimeout);
    const setTimers = ({ timeout, idleTimeout }: Request["limits"]): void => {
      clearTimers();
      deadline = setTimeout(stop, Math.max(1, start + timeout - Date.now()), "timeout");
      // Time spent waiting for our own disk is not the server's silence.
      idle = setTimeout(() => (to.full ? idle?.refresh() : stop("idle")), idleTimeout);
    };
    const reader: ReplyReader = new ReplyReader(
      (head) => {
        const limits = request.onHead ? request.onHead(head) : request.limits;
        if (limits && limits !== request.limits) setTimers(limits);
        unwanted = !limits;
        const { framing, headLength } = reader;
        if (limits && typeof framing === "number") to.expected = headLength + Math.min(framing, limits.maxLength);
        return limits?.maxLength ?? 0;
      },
      (bytes) => to.write(bytes),
    );
    const stop = (why: Stop): void => {
      clearTimers();
      // The connection may be serving another request by the time that the disk has caught up.
      to.onRoom = () => undefined;
      connection.endRequest();
      resolve({ stop: why, reader, cut: cutOf(why, reader, unwanted) });
    };
    setTimers(request.limits);
    to.onRoom = () => {
      if (to.failed) stop("noRoom");
      else if (!to.full) connection.resume();
    };
    connection.request(message, {
      onData(bytes) {
        idle?.refresh();
        reader.push(bytes);
        if (reader.end) stop("ended");
        else if (to.failed) stop("noRoom");
        else if (to.full) connection.pause();
      },
      onClose(error) {
        reader.close();
        stop(error ?? "closed");
      },
    });
  });
}

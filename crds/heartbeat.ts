import type { Http2Session } from "node:http2";

const EVERY_MS = 10_000;
/** Pings are counted, and not seconds, so that a pause of this process is not held against the other. */
const MAX_UNANSWERED = 3;

/**
 * Tells when the other end of a render's connection has gone without a word, as on a lost node. TCP's keep-alive does
 * not while there is data that it has not acknowledged, and the kernel sends that again for 15 minutes.
 */
export function whenSilent(session: Http2Session, onSilent: () => void, everyMs = EVERY_MS): void {
  let unanswered = 0;
  const timer = setInterval(() => {
    if (session.destroyed) return clearInterval(timer);
    if (unanswered++ < MAX_UNANSWERED) {
      session.ping((error) => (unanswered = error ? unanswered : 0));
      return;
    }
    clearInterval(timer);
    onSilent();
  }, everyMs).unref();
  session.once("close", () => clearInterval(timer));
}

import type { Host } from "../../frontier/host/host.ts";
import { originOf } from "../../uri/url-parts.ts";
import type { FailureCapture, ReplyCapture } from "../values/capture.ts";
import { isHtml, signatureOf } from "../values/reply-signature.ts";
import { blockAlertKey, type ParkingTargets, unparkHost } from "./record-parking.ts";

/** What the attempt that ends a URI says about its host. */
export function recordAnswer(capture: ReplyCapture | FailureCapture, host: Host, to: ParkingTargets): void {
  const { uri, attempt } = capture;
  if (!attempt?.request) return;
  if (uri.robotsFor) {
    // Otherwise it shows nothing, since robots.txt often outlives the application behind it.
    if (host.parking.parked?.robots && !attempt.error) unparkHost(host, to);
    return;
  }
  host.logins.markUsed();
  if (attempt.error) {
    // A last try, which is only made on a host that has passed a probe.
    host.failures.setProbeDue(undefined);
    return unparkHost(host, to);
  }

  const origin = originOf(uri.url);
  if (host.parking.parked ?? host.parking.givenUp) {
    to.frontier.parked.noteAnswer(host, origin);
    to.alerts.clear(blockAlertKey(host.name));
  }
  host.failures.reset();
  host.pace.countAnswer();
  // A probe could not ask for it in the same way.
  if (capture.kind !== "reply" || uri.request) return;

  const { reply, processed } = capture;
  // What never came to its end would make a slow probe.
  const served = (reply.head.status < 300 || reply.head.status === 304) && (reply.cut ?? "lenTrunc") === "lenTrunc";
  host.replies.noteReply(uri, { served, html: isHtml(reply), signature: signatureOf(uri.url, reply, processed) });
  const challenge = host.replies.possibleChallenge;
  if (challenge) host.failures.setProbeDue({ cause: "", origin, probe: challenge.uri, signature: challenge.signature });
}

import type { Settings } from "../../../crds/settings.ts";
import { retryForPatch } from "../../frontier/retry.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import { type ReplyFacts, Subject } from "../../scope/subject.ts";
import type { CrawlUri } from "../../uri/crawl-uri.ts";
import { mayBeLongPoll, withShortWait } from "./endless-replies.ts";

/** A URI's settings at one moment, with what conditions were asked about. They can change once its reply is known. */
export interface UriSettings {
  subject: Subject;
  settings: Settings;
}

export function uriSettings(rules: Rulebook, uri: CrawlUri, reply?: ReplyFacts): UriSettings {
  const subject = new Subject(uri, reply);
  const layered = rules.timeGuard.batch(() => rules.settingsFor(subject));
  const settings = mayBeLongPoll(uri) && !reply ? withShortWait(layered) : layered;
  if (!uri.patch) return { subject, settings };
  return { subject, settings: { ...settings, retry: retryForPatch(settings.retry, uri.patch.alone === true) } };
}

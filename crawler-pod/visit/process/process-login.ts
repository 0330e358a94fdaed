import { type FormLogin, loginAlert } from "../../auth/credentials.ts";
import { leaksPassword, loginFault } from "../../auth/login-form.ts";
import { headerLinks } from "../../extract/header-links.ts";
import { transientFailureOf } from "../../frontier/retry.ts";
import { mediaTypeOf } from "../../http/reply-head.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import { outlinksOf } from "../../workers/outlinks.ts";
import type { LoginCapture, LoginEnded } from "../values/capture.ts";
import type { FetchedLogin, LoginExchange } from "../values/fetched.ts";

/** Decides whether a login has succeeded, has failed, or is to be tried again. */
export function processLogin(fetched: FetchedLogin, rules: Rulebook): LoginCapture {
  const { step, pages, submission, requests, interrupted } = fetched;
  const { uri, id, attempts, standing } = step;
  const last = submission ?? pages.at(-1);
  if (interrupted || !last) return { kind: "login", uri, id, requests, result: { kind: "interrupted" } };

  const failure = transientFailureOf(last.result);
  const { retry } = last.settings;
  const hostIsDown = standing.parked && !standing.probePassed;
  const again = failure && failure.kind !== "refusal" && (attempts < retry.max || hostIsDown);
  const result = again ? { kind: "retry" as const, failure, retry } : endOf(fetched, last, rules);
  return { kind: "login", uri, id, requests, result };
}

function endOf({ step: { login }, pages, submission }: FetchedLogin, last: LoginExchange, rules: Rulebook): LoginEnded {
  const lines = (submission ? [...pages, submission] : pages).map(logLineOf);
  const fault = faultOf(login, last, last === submission);
  const { url } = last.subject.uri;
  if (fault) return { kind: "failed", lines, alert: { kind: "raise", alert: loginAlert(login, url, fault) } };

  const named = last.result.kind === "reply" ? headerLinks(last.result.head) : [];
  const links = named.filter(({ hop, reference }) => hop === "R" && !leaksPassword(reference, login));
  const following = { ...last.settings.scope, maxLinks: 2 };
  const outlinks = outlinksOf(last.subject.uri, [{ links }], following, rules);
  return { kind: "succeeded", lines, alert: { kind: "clear", key: login.place }, redirect: { from: url, outlinks } };
}

function faultOf({ form }: FormLogin, { subject, result, text }: LoginExchange, sent: boolean): string | undefined {
  if (result.kind === "failure") return result.cause;
  return sent ? loginFault(form, subject.uri.url, result.head, text) : `form.page answered ${result.head.status}`;
}

function logLineOf({ subject: { uri }, result }: LoginExchange): LoginEnded["lines"][number] {
  const notes = ["login", "unwritten"];
  if (result.kind === "failure") return { uri, outcome: { ...result, notes }, bytes: 0 };
  const { head, timing, wire } = result;
  return { uri, outcome: { status: head.status, mediaType: mediaTypeOf(head), timing, notes }, bytes: wire.length };
}

import { formData, hiddenFields } from "../../auth/login-form.ts";
import { redirectUrl } from "../../extract/header-links.ts";
import { originOf } from "../../uri/url-parts.ts";
import type { FetchedLogin, LoginExchange } from "../values/fetched.ts";
import type { LoginStep } from "../values/step.ts";
import { LoginSession, type LoginServices } from "./login-session.ts";

const MAX_PAGE_REDIRECTS = 5;

/** The form's page, through the redirects that stay on its server. */
async function fetchPage(session: LoginSession, url: string, redirects = 0): Promise<LoginExchange[]> {
  const page = await session.exchange(url);
  const next = page.result.kind === "reply" ? redirectUrl(page.result.head, url) : undefined;
  const follows = next && originOf(next) === originOf(url) && redirects < MAX_PAGE_REDIRECTS;
  return follows ? [page, ...(await fetchPage(session, next, redirects + 1))] : [page];
}

/** Sends a login form, after fetching its page if the credential names one. */
export async function logIn(step: LoginStep, abandoned: AbortSignal, services: LoginServices): Promise<FetchedLogin> {
  const { form } = step.login;
  const session = new LoginSession(step, abandoned, services);
  const urlOf = (path: string): string => new URL(originOf(step.uri.url) + path).href.replace(/#.*/, "");

  const pages = form.page === undefined ? [] : await fetchPage(session, urlOf(form.page));
  const page = pages.at(-1);
  let submission: LoginExchange | undefined;
  if (!page || (page.result.kind === "reply" && page.result.head.status < 300)) {
    const data = formData(form, step.login, page && hiddenFields(page.text, form.passwordField));
    submission = await session.exchange(urlOf(form.action), { method: form.method, data });
  }
  return { kind: "login", step, pages, submission, requests: session.requests, interrupted: abandoned.aborted };
}

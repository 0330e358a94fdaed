import type { Credentials, FormLogin } from "../../auth/credentials.ts";
import { RECHECK_MS } from "../../frontier/host/expiry.ts";
import type { HostLogins, LoginRecord } from "../../frontier/host/host-logins.ts";
import type { CrawlUri } from "../../uri/crawl-uri.ts";
import { originOf } from "../../uri/url-parts.ts";
import type { LoginStep } from "../values/step.ts";

/** A login that failed is tried again after an edit, a restart or a while. */
function isDue({ form }: FormLogin, last: LoginRecord | undefined, configurationId: string): boolean {
  if (!last || (last.failedUnder ?? configurationId) !== configurationId) return true;
  const validFor = last.failedUnder ? RECHECK_MS : form.refresh || Infinity;
  return !last.unused && Date.now() - last.time > validFor;
}

/** The first form that must be sent before a URI is fetched. */
export function dueLogin(
  { url }: CrawlUri,
  logins: Pick<HostLogins, "last">,
  credentials: Credentials,
  configurationId: string,
): Pick<LoginStep, "login" | "id" | "attempts"> | undefined {
  for (const login of credentials.loginsFor(url).filter((one): one is FormLogin => one.form !== undefined)) {
    const id = `${originOf(url)}${login.form.action} ${login.secretName}`;
    const last = logins.last(id);
    if (isDue(login, last, configurationId)) return { login, id, attempts: last?.attempts ?? 0 };
  }
  return undefined;
}

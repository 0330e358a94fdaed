import type { LoginForm } from "../../crds/settings/credentials.ts";
import { valueOf } from "../extract/element-links.ts";
import { redirectTarget } from "../extract/header-links.ts";
import { readMarkup } from "../extract/markup.ts";
import type { ReplyHead } from "../http/reply-head.ts";
import { unescapeBytes } from "../uri/url-parts.ts";
import type { Account } from "./credentials.ts";

/** The hidden fields of a page's first form with a password in it. Undefined if it has no such form. */
export function hiddenFields(html: string, passwordField: string): Record<string, string> | undefined {
  let form = { fields: new Map<string, string>() };
  let found: typeof form | undefined;
  readMarkup(html, false, {
    start({ tagName, attrs }) {
      const name = valueOf(attrs, "name");
      const type = valueOf(attrs, "type").toLowerCase();
      if (tagName === "form") form = { fields: new Map() };
      else if (tagName !== "input") return;
      else if (name === passwordField) found ??= form;
      else if (name && type === "hidden") form.fields.set(name, valueOf(attrs, "value"));
    },
  });
  return found && Object.fromEntries(found.fields);
}

export function formData(
  form: LoginForm,
  { username, password }: Account,
  hidden: Record<string, string> = {},
): string {
  return new URLSearchParams({
    ...hidden,
    ...form.fields,
    [form.usernameField]: username,
    [form.passwordField]: password,
  }).toString();
}

/** Why the reply to a login shows that it failed, if it does. */
export function loginFault(form: LoginForm, url: string, head: ReplyHead, body: string): string | undefined {
  if (head.status >= 400) return `the server answered ${head.status}`;
  if (form.successText !== undefined) {
    const texts = [body, ...head.headers.map(([, value]) => value)];
    return texts.some((text) => text.includes(form.successText ?? "")) ? undefined : "the reply lacks form.successText";
  }
  const [target, ...own] = [redirectTarget(head), form.action, form.page].map((path) =>
    path ? URL.parse(path, url) : null,
  );
  // One script may serve the login and the site, told apart by the query.
  const isOwn = (one: URL | null): boolean =>
    one?.pathname === target?.pathname &&
    (one?.search
      ? [...one.searchParams].every(([name, value]) => target?.searchParams.has(name, value))
      : !/\/(index\.\w+)?$/.test(one?.pathname ?? "/"));
  if (target && own.some(isOwn)) return "the reply leads back to the login";
  return hiddenFields(body, form.passwordField) && "the reply asks for the password again";
}

/** Whether a URL gives the password away, also inside another URL that it carries. */
export function leaksPassword(url: string, { password }: Account): boolean {
  const bytes = Buffer.from(password).toString("latin1").replace(/[+ ]/g, " ");
  const once = unescapeBytes(url);
  return password !== "" && [url, once, unescapeBytes(once)].some((text) => text.replaceAll("+", " ").includes(bytes));
}

import { InputError } from "../../../crds/values/input-error.ts";
import { type Module, modulesOf, PropertyError, textsOf } from "../model/module.ts";
import { Harmless } from "../model/omissions.ts";
import type { Part, Translation } from "./translation.ts";

const PASSWORD =
  /pass|pwd|(^|[\W_])pw$|kodeord|adgangskode|kennwort|wachtwoord|contrase|heslo|salasana|l.senord|senha/i;
const USERNAME =
  /(^|[\W_]|txt)((user|login|bruger|benutzer|account|member)[_-]?(name|navn|id|login)|user|usr|uid|e?-?mail([_-]?address)?|account)\]?$/i;
/** Buttons, check boxes and hidden fields, by their names or their values. */
const OTHER_NAME = /submit|button|btn|knap|commit|auto|remember|action|token|csrf|nonce|redirect|return|next|url/i;
const OTHER_VALUE = /^(log ?[io]n|sign ?in|submit|send|enter|ok|go|on|off|yes|no|true|false|\d|\/.*|https?:.*|)$/i;

/** The one field that is left by the first test that leaves any. */
function onlyField(fields: [string, string][], ...tests: ((field: [string, string]) => boolean)[]): string | undefined {
  const found = tests.map((test) => fields.filter(test)).find((some) => some.length > 0);
  return found?.length === 1 ? found[0]?.[0] : undefined;
}

function formLogin(module: Module, host: string): { username: string; password: string; form: object } {
  const items = modulesOf([module.take("formitems") ?? []]).flatMap((map) => [...map.properties.values()]);
  const all = items.map(({ name, value }): [string, string] => [name, textsOf(value).join()]);
  const typed = all.filter(([name, value]) => !OTHER_NAME.test(name) && !OTHER_VALUE.test(value));
  const isPassword = ([name]: [string, string]): boolean => PASSWORD.test(name);
  const passwordField = onlyField(all, (field) => isPassword(field) && typed.includes(field), isPassword);
  const usernameField = onlyField(
    typed.filter(([name]) => name !== passwordField),
    ([name]) => USERNAME.test(name),
    () => true,
  );
  // The other fields go into the profile, where a password must not be.
  if (!passwordField || !usernameField) {
    const names = all.map(([name]) => name).join(", ");
    throw new InputError(
      `which of its fields (${names}) are the username and the password cannot be told. Add it to credentials`,
    );
  }
  const action = URL.parse(module.text("loginuri") ?? "", `http://${host}/`);
  if (action?.hostname !== URL.parse(`http://${host}/`)?.hostname)
    throw new InputError("its form is sent to another host. Add it to credentials with that host as its server");
  const { [usernameField]: username = "", [passwordField]: password = "", ...fields } = Object.fromEntries(all);
  const method = module.text("httpmethod")?.toUpperCase();
  const form = { action: `${action?.pathname}${action?.search}`, method, usernameField, passwordField, fields };
  return { username, password, form };
}

function translateCredential({ module, kind }: Part, translation: Translation): void {
  const host = module.text("credentialdomain", "domain") ?? "";
  // A password for the port of HTTPS must not go out in the clear.
  const server = host.endsWith(":443") ? `https://${host.slice(0, -4)}` : host.replace(/:80$/, "");
  const { username, password, ...more } = kind.startsWith("HtmlForm")
    ? formLogin(module, host)
    : {
        username: module.text("login") ?? "",
        password: textsOf(module.take("password")).join(),
        realm: module.text("realm"),
      };
  translation.append("credentials", [{ server, secretName: translation.secretFor(username, password), ...more }]);
}

function translateProxy(fetcher: Module, translation: Translation): void {
  try {
    const port = fetcher.text("httpproxyport");
    const username = fetcher.text("httpproxyuser");
    const password = fetcher.text("httpproxypassword") ?? "";
    translation.set("fetch.proxy.url", `http://${fetcher.text("httpproxyhost")}${port ? `:${port}` : ""}`);
    if (username) translation.set("fetch.proxy.secretName", translation.secretFor(username, password));
  } catch (error) {
    // The Web Curator Tool leaves a placeholder there when it has no proxy.
    if (!(error instanceof PropertyError && fetcher.peekText("httpproxyhost") === "${http.proxy.name}")) throw error;
    throw new Harmless("it is a placeholder. Set fetch.proxy if there is a proxy");
  }
}

export function translateCredentials(translation: Translation): void {
  for (const part of translation.withRole("credential")) {
    translation.omissions.attempt(part.module, undefined, () => translateCredential(part, translation));
    part.module.property("formitems", "loginuri", "httpmethod", "login", "password", "realm");
  }
  for (const { module } of translation.withRole("http")) {
    translation.carry(module, "httpproxyhost", () => translateProxy(module, translation));
    module.property("httpproxyport", "httpproxyuser", "httpproxypassword");
  }
}

import { InputError } from "../../../crds/values/input-error.ts";
import { type Module, modulesOf, PropertyError, textsOf } from "../model/module.ts";
import { Harmless } from "../model/omissions.ts";
import { loginFields } from "./form-fields.ts";
import type { Part, Translation } from "./translation.ts";

interface Login {
  server: string;
  username: string;
  password: string;
  realm?: string;
  form?: object;
}

/** A password for the port of HTTPS must not go out in the clear. */
function serverOf(domain: string): string {
  return domain.endsWith(":443") ? `https://${domain.slice(0, -4)}` : domain.replace(/:80$/, "");
}

function formLogin(module: Module, domain: string, { seeds, omissions }: Translation): Login {
  const items = modulesOf([module.take("formitems") ?? []]).flatMap((map) => [...map.properties.values()]);
  const all = items.map(({ name, value }): [string, string] => [name, textsOf(value).join()]);
  const { usernameField, passwordField } = loginFields(all);
  const { [usernameField]: username = "", [passwordField]: password = "", ...fields } = Object.fromEntries(all);
  const base = URL.parse(`${serverOf(domain).replace(/^(?!https:)/, "http://")}/`);
  const action = URL.parse(module.text("loginuri") ?? "", base?.href);
  if (!action || action.host !== base?.host)
    throw new InputError(
      "its form is not sent to its domain's host and port. Add it to credentials with the form's server",
    );
  if (action.search.includes(password))
    throw new InputError("its login-uri holds the password, which would be in the profile. Add it to credentials");
  const isSecure = action.protocol === "https:";
  const startsInTheClear = seeds.some(({ text }) => text.replace(/^http:\/\//, "").split("/")[0] === action.host);
  if (isSecure && base.protocol === "http:" && startsInTheClear)
    omissions.pause(module, undefined, "Trawl logs in only before pages on HTTPS, as the form is. Make the seed https");
  const method = module.text("httpmethod")?.toUpperCase();
  const form = { action: action.pathname + action.search, method, usernameField, passwordField, fields };
  return { server: isSecure ? action.origin : serverOf(domain), username, password, form };
}

function translateCredential({ module, kind }: Part, translation: Translation): void {
  const domain = module.text("credentialdomain", "domain") ?? "";
  const { username, password, server, ...more }: Login = kind.startsWith("HtmlForm")
    ? formLogin(module, domain, translation)
    : {
        server: serverOf(domain),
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
    const host = fetcher.text("httpproxyhost")?.replace(/^http:\/\//, "");
    translation.set("fetch.proxy.url", `http://${host}${port ? `:${port}` : ""}`);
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
    part.module.markUsed("formitems", "loginuri", "httpmethod", "login", "password", "realm");
  }
  for (const { module } of translation.withRole("http")) {
    translation.carry(module, "httpproxyhost", () => translateProxy(module, translation));
    module.markUsed("httpproxyport", "httpproxyuser", "httpproxypassword");
  }
}

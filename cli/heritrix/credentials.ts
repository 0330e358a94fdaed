import { InputError } from "../../crds/values/input-error.ts";
import { type Module, modulesOf, textsOf } from "./module.ts";
import type { Translation } from "./translation.ts";

function formLogin(module: Module, server: string): { username: string; password: string; form: object } {
  const items = modulesOf([module.take("formitems") ?? []]).flatMap((map) => [...map.properties.values()]);
  const fields = Object.fromEntries(items.map(({ name, value }) => [name, textsOf(value).join()]));
  const names = Object.keys(fields);
  const passwords = names.filter((name) => /pass|pwd|^pw$/i.test(name));
  const [passwordField] = passwords;
  const usernameField = names.find((name) => name !== passwordField && /user|mail|account|^log|name|^uid$/i.test(name));
  // The other fields go into the profile, where a password must not be.
  if (!passwordField || !usernameField || passwords.length > 1)
    throw new InputError(`which of its fields (${names.join(", ")}) are the username and the password cannot be told`);
  const action = URL.parse(module.text("loginuri") ?? "", `http://${server}/`);
  if (action?.hostname !== URL.parse(`http://${server}/`)?.hostname)
    throw new InputError("its form is sent to another host");
  const { [usernameField]: username = "", [passwordField]: password = "", ...others } = fields;
  const method = module.text("httpmethod")?.toUpperCase();
  return {
    username,
    password,
    form: { action: `${action?.pathname}${action?.search}`, method, usernameField, passwordField, fields: others },
  };
}

/** A login is for its one server wherever it is written, so those of overlays become the job's. */
export function translateCredential(module: Module, job: Translation): void {
  const server = module.text("credentialdomain", "domain")?.replace(/:(80|443)$/, "") ?? "";
  const { username, password, ...more } = module.kind.startsWith("HtmlForm")
    ? formLogin(module, server)
    : {
        username: module.text("login") ?? "",
        password: textsOf(module.take("password")).join(),
        realm: module.text("realm"),
      };
  job.append("credentials", { server, secretName: job.secretFor(username, password), ...more });
}

export function translateProxy(fetcher: Module, translation: Translation): void {
  const host = fetcher.text("httpproxyhost");
  const port = fetcher.text("httpproxyport");
  const username = fetcher.text("httpproxyuser");
  const password = fetcher.text("httpproxypassword") ?? "";
  if (!host) return;
  if (`${host}${port}`.includes("${")) throw new InputError("it is a placeholder. Set fetch.proxy if there is a proxy");
  translation.set("fetch.proxy.url", `http://${host}${port ? `:${port}` : ""}`);
  if (username) translation.set("fetch.proxy.secretName", translation.secretFor(username, password));
}

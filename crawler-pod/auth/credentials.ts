import { accountsNamed, uploadSecret } from "../../crds/named-secrets.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import type { Credential, LoginForm } from "../../crds/settings/credentials.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { Alert } from "../limits/time-guard.ts";
import { originOf } from "../uri/url-parts.ts";
import { StartCookies } from "./cookies-txt.ts";

/** The keys and values of each Secret that a plan names. They are never stored. */
export type Secrets = Record<string, Record<string, string | undefined> | undefined>;

export interface Account {
  username: string;
  password: string;
}

/** A credential with its account. */
export interface Login extends Credential, Account {
  /** Where it stands in the settings. */
  place: string;
}

export type FormLogin = Login & { form: LoginForm };

export function loginAlert({ place, secretName }: Login, url: string, cause: string): Alert {
  return { key: place, message: `${place}: the login with Secret ${secretName} failed at ${url}: ${cause}` };
}

/** The keys to an object store. */
export interface StoreKeys {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

function fileIn(secrets: Secrets, name: string, key: string): string {
  const secret = Object.hasOwn(secrets, name) ? secrets[name] : undefined;
  if (!secret) throw new InputError(`there is no Secret named ${name}`, "SecretNotFound");
  const value = Object.hasOwn(secret, key) ? secret[key] : undefined;
  if (value === undefined) throw new InputError(`Secret ${name} has no key ${key}`, "SecretNotFound");
  return value;
}

/** A file made with an editor or with echo ends in a line break that is no part of the value. */
function valueIn(secrets: Secrets, name: string, key: string): string {
  const value = fileIn(secrets, name, key).replace(/\r?\n$/, "");
  if (/[\0\r\n]/.test(value)) throw new InputError(`Secret ${name}, key ${key}, holds a line break`, "SecretUnusable");
  return value;
}

function accountIn(secrets: Secrets, name: string): Account {
  return { username: valueIn(secrets, name, "username"), password: valueIn(secrets, name, "password") };
}

export function storeKeysIn(secrets: Secrets, settings: WrittenSettings): StoreKeys | undefined {
  const name = uploadSecret(settings);
  if (name === undefined) return undefined;
  const accessKeyId = valueIn(secrets, name, "AWS_ACCESS_KEY_ID");
  const secretAccessKey = valueIn(secrets, name, "AWS_SECRET_ACCESS_KEY");
  return { accessKeyId, secretAccessKey, sessionToken: secrets[name]?.AWS_SESSION_TOKEN?.trim() };
}

export function startCookiesIn(secrets: Secrets, { fetch }: WrittenSettings): StartCookies | undefined {
  if (!fetch?.startCookies) return undefined;
  const { secretName, key = "cookies.txt" } = fetch.startCookies;
  return new StartCookies(fileIn(secrets, secretName, key), `Secret ${secretName}, key ${key}`);
}

/** Throws an InputError unless each Secret that the settings name has its keys. */
export function checkSecrets(secrets: Secrets, settings: WrittenSettings): void {
  for (const name of accountsNamed(settings)) accountIn(secrets, name);
  storeKeysIn(secrets, settings);
  startCookiesIn(secrets, settings);
}

function originsOf(server: string): string[] {
  const urls = server.includes("://") ? [server] : [`http://${server}`, `https://${server}`];
  // Port 443 without a scheme does not mean plain HTTP there.
  return urls.filter((url) => !/^http:.*:443\/?$/.test(url) || url === server).map((url) => new URL(url).origin);
}

/** Which credentials a URL may get: those of exactly its scheme, host and port. */
export class Credentials {
  private readonly secrets: Secrets;
  private readonly byOrigin = new Map<string, Login[]>();

  constructor(credentials: Credential[], secrets: Secrets) {
    this.secrets = secrets;
    for (const [index, credential] of credentials.entries()) {
      const login = { ...credential, ...this.account(credential.secretName), place: `credentials[${index}]` };
      for (const origin of originsOf(credential.server))
        this.byOrigin.set(origin, [...this.loginsFor(`${origin}/`), login]);
    }
  }

  loginsFor(url: string): Login[] {
    return this.byOrigin.get(originOf(url)) ?? [];
  }

  account(secretName: string): Account {
    return accountIn(this.secrets, secretName);
  }
}

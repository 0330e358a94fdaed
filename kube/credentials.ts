import { readFile } from "node:fs/promises";
import type { OutgoingHttpHeaders } from "node:http";
import type { RequestOptions } from "node:https";
import { isIP } from "node:net";
import { checkServerIdentity } from "node:tls";
import type { KubeConfig } from "@kubernetes/client-node";
import { messageOf } from "../crds/values/input-error.ts";
import { ExecPlugin } from "./exec-plugin.ts";
import type { ClusterEntry, UserEntry } from "./kubeconfig.ts";

export type ConnectionOptions = RequestOptions & { headers: OutgoingHttpHeaders };

export interface Credential {
  /** Headers and TLS settings for one request. */
  options: ConnectionOptions;
  /** Set if another try, after this has been called, may get a credential that is accepted. */
  drop?: () => void;
}

function impersonationOf(user: UserEntry): OutgoingHttpHeaders {
  if (!user.as) return {};
  const headers: OutgoingHttpHeaders = { "Impersonate-User": user.as };
  if (user["as-uid"]) headers["Impersonate-Uid"] = user["as-uid"];
  if (user["as-groups"]?.length) headers["Impersonate-Group"] = user["as-groups"];
  for (const [key, values] of Object.entries(user["as-user-extra"] ?? {})) {
    const name = encodeURIComponent(key).replaceAll("(", "%28").replaceAll(")", "%29");
    headers[`Impersonate-Extra-${name}`] = values;
  }
  return headers;
}

/** The library runs auth providers. It is not shown what is done here: plugins and proxies. */
async function libraryConfig(cluster: ClusterEntry, user: UserEntry): Promise<KubeConfig> {
  const { KubeConfig } = await import("@kubernetes/client-node");
  const name = "chosen";
  const config = new KubeConfig();
  const chosen = {
    "current-context": name,
    contexts: [{ name, context: { cluster: name, user: name } }],
    clusters: [{ name, cluster: { ...cluster, "proxy-url": undefined } }],
    users: [{ name, user: { ...user, exec: undefined } }],
  };
  config.loadFromString(JSON.stringify(chosen));
  return config;
}

async function fileOrData(file: string | undefined, base64: string | undefined): Promise<Buffer | undefined> {
  if (file) return readFile(file);
  return base64 ? Buffer.from(base64, "base64") : undefined;
}

/** What the kubeconfig gives outright: certificates, a token or a password. */
async function addWritten(options: ConnectionOptions, cluster: ClusterEntry, user: UserEntry): Promise<void> {
  const ca = await fileOrData(cluster["certificate-authority"], cluster["certificate-authority-data"]);
  const cert = await fileOrData(user["client-certificate"], user["client-certificate-data"]);
  const key = await fileOrData(user["client-key"], user["client-key-data"]);
  if (ca) options.ca = ca;
  if (cert) options.cert = cert;
  if (key) options.key = key;
  if (cluster["insecure-skip-tls-verify"]) options.rejectUnauthorized = false;
  if (cluster["tls-server-name"]) options.servername = cluster["tls-server-name"];
  if (user.token) options.headers.Authorization = `Bearer ${user.token}`;
  if (user.username) options.auth = `${user.username}:${user.password ?? ""}`;
}

/** Who a client is to the API server, and how it knows the server. Asked for each request, since they are rotated. */
export class Credentials {
  private readonly user: UserEntry;
  private readonly cluster: ClusterEntry;
  private library: Promise<KubeConfig> | undefined;
  private readonly plugin: ExecPlugin | undefined;
  private token: string | undefined;

  constructor(cluster: ClusterEntry, user: UserEntry) {
    this.user = user;
    this.token = user.token;
    this.cluster = cluster;
    const { token, tokenFile, username, exec } = user;
    const fixed = token ?? tokenFile ?? username ?? user["client-certificate"] ?? user["client-certificate-data"];
    this.plugin = exec && !fixed ? new ExecPlugin(exec, cluster) : undefined;
  }

  async get(): Promise<Credential> {
    const options: ConnectionOptions = { headers: impersonationOf(this.user) };
    // Like kubectl, send no secret in plain text.
    if (!this.cluster.server.startsWith("https:")) return { options };
    await this.addFixed(options).catch((error: unknown) => {
      throw new Error(`cannot use the kubeconfig's credentials: ${messageOf(error)}`);
    });
    const { servername } = options;
    if (servername && isIP(servername)) {
      // An address may be checked against the certificate, but not sent as a server name.
      options.servername = "";
      options.checkServerIdentity = (_, certificate) => checkServerIdentity(servername, certificate);
    }
    if (this.user.tokenFile) {
      options.headers.Authorization = `Bearer ${await this.readToken(this.user.tokenFile)}`;
      return { options, drop: () => undefined };
    }
    const { plugin } = this;
    if (!plugin) return { options };
    const credential = await plugin.credential();
    if (credential.token) options.headers.Authorization = `Bearer ${credential.token}`;
    return { options: { ...options, ...credential.certificate }, drop: () => plugin.drop(credential) };
  }

  close(): void {
    this.plugin?.close();
  }

  private async addFixed(options: ConnectionOptions): Promise<void> {
    const { cluster, user } = this;
    // Loading the library takes half a second of processor time and 80 MB.
    if (!user["auth-provider"]) return addWritten(options, cluster, user);
    this.library ??= libraryConfig(cluster, user);
    await (await this.library).applyToHTTPSOptions(options);
  }

  /** The last token stays in use while its file is being replaced. */
  private async readToken(file: string): Promise<string> {
    try {
      const token = (await readFile(file, "utf8")).trim();
      if (!token) throw new Error("it is empty");
      this.token = token;
    } catch (error) {
      if (!this.token) throw new Error(`cannot read the token file ${file}: ${messageOf(error)}`, { cause: error });
    }
    return this.token;
  }
}

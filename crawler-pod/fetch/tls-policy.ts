import { constants } from "node:crypto";
import {
  checkServerIdentity,
  createSecureContext,
  getCACertificates,
  type SecureContext,
  type TLSSocket,
} from "node:tls";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import type { Settings } from "../../crds/settings.ts";
import { sourceName } from "../../crds/values/source-name.ts";

type TlsSettings = Settings["fetch"]["tls"];

const LEGACY = {
  minVersion: "TLSv1",
  ciphers: "ALL:!aNULL:!eNULL:@SECLEVEL=0",
  secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
} as const;

export interface TlsPolicy {
  context: SecureContext;
  minDHSize: number;
  trust: TlsSettings["trust"];
}

/** Makes each policy once: a context is slow to make, and a connection is only kept under the same one. */
export class TlsPolicies {
  private readonly contents: CrawlPlan["contents"];
  private readonly made = new Map<string, TlsPolicy>();
  private last: { settings: TlsSettings; policy: TlsPolicy } | undefined;

  constructor(contents: CrawlPlan["contents"]) {
    this.contents = contents;
  }

  of(settings: TlsSettings): TlsPolicy {
    if (this.last?.settings !== settings) this.last = { settings, policy: this.make(settings) };
    return this.last.policy;
  }

  private make({ trust, caFrom, legacy }: TlsSettings): TlsPolicy {
    const key = [trust, legacy, ...caFrom.map(sourceName)].join("\n");
    let policy = this.made.get(key);
    if (!policy) {
      const own = caFrom.flatMap((source) => this.contents[sourceName(source)] ?? []);
      const ca = own.length > 0 ? [...getCACertificates(), ...own] : undefined;
      policy = { trust, context: createSecureContext({ ca, ...(legacy && LEGACY) }), minDHSize: legacy ? 512 : 1024 };
      this.made.set(key, policy);
    }
    return policy;
  }
}

/** Why a server's certificate is not good enough, if it is not. The socket must not have checked the host name. */
export function certificateFault(socket: TLSSocket, host: string, { trust }: TlsPolicy): string | undefined {
  if (trust === "Open") return undefined;
  const certificate = socket.getPeerCertificate();
  const current = Date.parse(certificate.valid_from) <= Date.now() && Date.now() <= Date.parse(certificate.valid_to);
  if (!current) return "it is outside its dates";
  if (trust === "Loose") return undefined;
  if (!socket.authorized) return `no trusted CA has signed it (${String(socket.authorizationError)})`;
  return trust === "Strict" && checkServerIdentity(host, certificate) ? "it does not name the host" : undefined;
}

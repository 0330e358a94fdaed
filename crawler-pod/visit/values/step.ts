// What `prepare` gives.
import type { FormLogin } from "../../auth/credentials.ts";
import type { QueueHead } from "../../frontier/host/host-queue.ts";
import type { CrawlUri } from "../../uri/crawl-uri.ts";
import type { Capture } from "./capture.ts";
import type { PriorCapture } from "./prior-capture.ts";
import type { RobotsContext } from "./robots-context.ts";
import type { UriSettings } from "./uri-settings.ts";

export interface DownloadStep extends QueueHead, UriSettings {
  kind: "fetch";
  /** Those that the address guard has passed. Empty if a proxy does the resolving. */
  addresses: string[];
  robots: RobotsContext;
  /** The plugins to ask before the request. */
  plugins: string[];
  prior: PriorCapture;
}

export interface LookupStep {
  kind: "lookUp";
  host: string;
  /** The URI that waits for it. */
  uri: CrawlUri;
  attempts: number;
}

export interface LoginStep extends Pick<DownloadStep, "uri" | "settings" | "addresses" | "robots"> {
  kind: "logIn";
  login: FormLogin;
  /** Names it in its host's record. */
  id: string;
  attempts: number;
}

/** Users see these kinds in the fetches report. */
export type NetworkStep = DownloadStep | LookupStep | LoginStep;

export type Step = NetworkStep | { kind: "decided"; capture: Capture };

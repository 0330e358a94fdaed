import { readdir, readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { SAFE_PATH } from "../../crds/control.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { sendJson } from "../../kube/serve.ts";
import { storeKeysIn } from "../auth/credentials.ts";
import { serviceNetworksOf } from "../fetch/service-guard.ts";
import type { Order } from "../shard/order.ts";
import { BULKY_FOLDERS, CONFIG_FOLDER, PLAN_FILE } from "../storage/layout.ts";
import { UploadedFiles } from "../upload/uploaded-files.ts";
import { BYTES_HEADERS, rangeIn } from "./range-route.ts";

/** The pod's way to what it has uploaded, so that a user needs no keys of their own. */
export class PodBucket {
  private readonly root: string;
  private readonly shard: number;
  private current: { id: string; files: Promise<UploadedFiles> } | undefined;

  constructor(root: string, shard: number) {
    this.root = root;
    this.shard = shard;
  }

  /** One that is replaced is not closed, since it may still be sending. */
  filesUnder(order: Order): Promise<UploadedFiles> {
    const id = JSON.stringify([order.directive.revision, order.secrets]);
    if (this.current?.id !== id) this.current = { id, files: this.open(order) };
    return this.current.files;
  }

  private async open({ plan, directive, secrets }: Order): Promise<UploadedFiles> {
    const plans = [plan];
    for (const name of await readdir(join(this.root, CONFIG_FOLDER)).catch(() => [])) {
      const path = `${CONFIG_FOLDER}/${name}`;
      if (!PLAN_FILE.test(path)) continue;
      try {
        const { output } = (JSON.parse(await readFile(join(this.root, path), "utf8")) as CrawlPlan).settings;
        // Where the pod may connect is for the present plan to say.
        plans.push({ ...plan, settings: { output }, serviceNetworks: serviceNetworksOf(plan) });
      } catch {
        // `trawl verify` names a plan that is damaged.
      }
    }
    const keysFor = ({ settings }: CrawlPlan): ReturnType<typeof storeKeysIn> => storeKeysIn(secrets, settings);
    return new UploadedFiles({ plans, volume: directive.volumes[0], shard: this.shard, keysFor });
  }
}

/** Lists a folder of the shard in the bucket, or sends a range of a file there. */
export async function sendUploaded(
  uploaded: UploadedFiles,
  query: URLSearchParams,
  response: ServerResponse,
): Promise<void> {
  const folder = query.get("folder");
  const path = folder === null ? (query.get("path") ?? "") : `${folder}/file`;
  if (!SAFE_PATH.test(path) || !BULKY_FOLDERS.includes(path.split("/")[0] ?? ""))
    throw new InputError("only archives and the mirror are read from the bucket");
  if (folder !== null) return sendJson(response, 200, await uploaded.list(folder));
  const bytes = await uploaded.open(path, rangeIn(query));
  if (!bytes) return sendJson(response, 410, { message: `there is no file ${path}` });
  await pipeline(bytes, response.writeHead(200, BYTES_HEADERS));
}

import { startGeneratedWeb } from "./generated-web.ts";
import { localJob } from "./local-crawl.ts";

/** The job of the stored crawls. Its URLs and addresses are in them, so its web has a fixed place on loopback. */
export async function storedCrawl(spec, dir) {
  const web = await startGeneratedWeb({ hosts: 6, pages: 120, address: "127.77.0.1", port: 18771 });
  const settings = { output: { formats: ["WARC"] }, dedup: { digest: true } };
  return { web, job: localJob(web, web.seeds, settings, { replicas: 2, ...spec }, dir) };
}

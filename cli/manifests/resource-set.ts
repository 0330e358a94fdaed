import { dirname, relative, resolve } from "node:path";
import { layOver, resolveBase } from "../../crds/based-on.ts";
import { type ConfigMap, sourceIn } from "../../crds/config-maps.ts";
import type { CrawlJob } from "../../crds/crawl-job.ts";
import { planJob, type PlannedJob } from "../../crds/crawl-plan.ts";
import { type CrawlProfile, resolveProfile } from "../../crds/crawl-profile.ts";
import type { Resource } from "../../crds/resource.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { sourcesIn } from "../../crds/values/sources.ts";
import type { Manifest } from "./manifest.ts";
import { readInputFile, readManifests } from "./read-manifests.ts";

interface Secret extends Resource {
  data?: Record<string, string>;
  stringData?: Record<string, string>;
}

export interface PlannedFiles extends PlannedJob {
  /** The files of its sources. */
  files: string[];
  /** The settings of its profile. */
  profile: WrittenSettings;
}

/** Puts a file's name before each line of a mistake. */
export function inFile(file: string, error: unknown): unknown {
  return error instanceof InputError && file
    ? new InputError(error.message.replace(/^/gm, `${file}: `), error.reason)
    : error;
}

/** A copy whose files are relative to a job's folder, and no longer to its own. What shards open gets a whole path. */
function rebased<T extends Resource>({ file, resource }: Manifest<T>, jobFolder: string): T {
  // Not structuredClone, which would keep a YAML alias as one object and so move it twice.
  const copy = JSON.parse(JSON.stringify(resource)) as T & { spec?: unknown };
  for (const { source, content } of sourcesIn(copy.spec)) {
    if (source.file === undefined) continue;
    const path = resolve(dirname(file), source.file);
    if (["code", "journal", "index"].includes(content)) source.file = path;
    else if (resolve(dirname(file)) !== jobFolder) source.file = relative(jobFolder, path);
  }
  return copy;
}

/** The resources in some files: what a namespace is to a cluster. */
export class ResourceSet {
  private readonly manifests: Manifest[];

  constructor(manifests: Manifest[]) {
    this.manifests = manifests;
  }

  static async read(files: string[]): Promise<ResourceSet> {
    const manifests: Manifest[] = [];
    for (const file of files) manifests.push(...(await readManifests(file)));
    return new ResourceSet(manifests);
  }

  get jobs(): Manifest<CrawlJob>[] {
    return this.all("CrawlJob");
  }

  all<T extends Resource>(kind: string): Manifest<T>[] {
    return this.manifests.filter((manifest): manifest is Manifest<T> => manifest.resource.kind === kind);
  }

  secret(name: string): Record<string, string> | undefined {
    const found = this.find<Secret>("Secret", name)?.resource;
    const decoded = Object.entries(found?.data ?? {}).map(
      ([key, value]) => [key, Buffer.from(value, "base64").toString()] as const,
    );
    return found && { ...Object.fromEntries(decoded), ...found.stringData };
  }

  /** The settings of a profile as a job or a profile in `user` gets them. */
  profile(name: string | undefined, user: Manifest): WrittenSettings {
    return resolveProfile(name, (next) => {
      const found = this.find<CrawlProfile>("CrawlProfile", next, user.resource.metadata.namespace);
      return found && rebased(found, resolve(dirname(user.file)));
    });
  }

  /** A job with what spec.basedOn hands down to it. */
  inherit({ file, resource }: Manifest<CrawlJob>): Manifest<CrawlJob> {
    const { name, namespace } = resource.metadata;
    const find = (next: string): CrawlJob | undefined => {
      const found = this.find<CrawlJob>("CrawlJob", next, namespace);
      return found && rebased(found, resolve(dirname(file)));
    };
    try {
      return {
        file,
        resource: {
          ...resource,
          spec: { ...resource.spec, ...layOver(resolveBase(resource.spec.basedOn, find, [name]), resource.spec) },
        },
      };
    } catch (error) {
      throw inFile(file, error);
    }
  }

  async plan(job: Manifest<CrawlJob>): Promise<PlannedFiles> {
    const folder = resolve(dirname(job.file));
    const files: string[] = [];
    try {
      const profile = this.profile(job.resource.spec.profile, job);
      const planned = await planJob(rebased(job, folder), profile, async ({ configMapKeyRef: ref, file = "" }) => {
        if (ref)
          return sourceIn(this.find<ConfigMap>("ConfigMap", ref.name, job.resource.metadata.namespace)?.resource, ref);
        files.push(resolve(folder, file));
        return readInputFile(resolve(folder, file));
      });
      return { ...planned, files, profile };
    } catch (error) {
      throw inFile(job.file, error);
    }
  }

  /** A resource without a namespace is taken to be in any. */
  private find<T extends Resource>(kind: string, name: string, namespace?: string): Manifest<T> | undefined {
    return this.all<T>(kind).findLast(
      ({ resource: { metadata } }) =>
        metadata.name === name && (!namespace || (metadata.namespace ?? namespace) === namespace),
    );
  }
}

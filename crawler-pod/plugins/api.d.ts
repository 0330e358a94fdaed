// What a plugin is written against, as "trawl/plugin". It only ever gains members.

export interface Uri {
  readonly url: string;
  /** The hops from its seed, such as "LLE". Empty for a seed. */
  readonly hops: string;
  readonly via?: string;
  readonly source?: string;
}

export interface Document {
  readonly uri: Uri;
  readonly status: number;
  /** In lower case, without parameters. */
  readonly mediaType: string;
  /** Names are in lower case. */
  readonly headers: readonly (readonly [name: string, value: string])[];
  /** Up to 50 MiB, without its content coding. */
  readonly body: Uint8Array;
  /** The body in the encoding that it declares, or else in UTF-8. */
  text(): string;
}

export interface Link {
  /** May be relative to the document. */
  url: string;
  /** A link, an embed or a guess. The default is L. */
  hop?: "L" | "E" | "X";
}

export interface Result {
  /** Annotations for crawl.log. */
  notes?: string[];
}

type Eventually<T> = T | undefined | Promise<T | undefined>;

/** Every member is optional. Each thread has an instance of its own, and a step may be repeated after a crash. */
export interface Plugin {
  /** The condition `plugin: NAME`, in any rule. `reply` is given to the rules that are asked after the head. */
  condition?(uri: Uri, reply?: { status: number; mediaType: string }): boolean;
  /** May add request headers, or skip the URI, which is then logged as -5002. */
  beforeFetch?(uri: Uri): Eventually<Result & { skip?: boolean; headers?: Record<string, string> }>;
  /** May keep the document from being written, or from being read for links. */
  afterFetch?(document: Document): Eventually<Result & { write?: boolean; extract?: boolean }>;
  /** Gives more links, which are scoped like any others. */
  extract?(document: Document): Eventually<(string | Link)[]>;
  /** Sees the URIs in scope that a document leads to, and may name some that are not to be followed. */
  afterExtract?(document: Document, found: Uri[]): Eventually<Result & { drop?: string[] }>;
  /**
   * For a page that is rendered: gives a function, or its source, that is run in the page once it has loaded, before it
   * is scrolled. The function may be async, and sees nothing of the plugin's variables.
   */
  behaviour?(uri: Uri): Eventually<string | (() => unknown)>;
}

/** A plugin module's default export. */
export type PluginMaker = (options: Record<string, unknown>) => Plugin | Promise<Plugin>;

import type { Module } from "./module.ts";

/** Settings that hold for a part of the crawl: an override or a refinement of Heritrix 1, or sheets of Heritrix 3. */
export interface Overlay {
  place: string;
  domain?: string;
  /** Its limits that a domain cannot stand for. All must hold. */
  limits: Limit[];
  /** What it changes, by the names that `Configuration.modulesWith` takes. */
  sheets: string[];
  /** The sheets that hold wherever it does, the weakest first. */
  inherited: string[];
}

export type Limit =
  | { kind: "prefix"; prefix: string }
  | { kind: "rule"; rule: Module }
  | { kind: "port"; port: number }
  | { kind: "time"; from: string; to: string }
  | { kind: "pattern"; of: "uri" | "contentType"; pattern: string };

export interface Configuration {
  file: string;
  version: 1 | 3;
  /** Makes the top modules anew, as they are under these sheets. */
  modulesWith: (sheets: string[]) => Module[];
  /** The weakest first. */
  overlays: Overlay[];
}

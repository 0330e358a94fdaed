// Heritrix has any number of writers, each with its own rules. Trawl has one set of rules, and formats that may vary.
import { identityOf } from "../model/identify.ts";
import { type Module, modulesOf } from "../model/module.ts";
import { clausesOf } from "../rules/clauses.ts";
import { allOf, type Decision, type Formula } from "../rules/formula.ts";
import { allSkip, appendGates } from "./gates.ts";
import type { Translation } from "./translation.ts";

interface Writer {
  module: Module;
  format: string;
  gate: Decision[];
}

/** Every subset but the empty one and the whole. */
function properSubsets(formats: string[]): string[][] {
  return Array.from({ length: 2 ** formats.length - 2 }, (_, index) =>
    formats.filter((_, bit) => (index + 1) & (1 << bit)),
  );
}

/** A refinement for each combination of formats that only some downloads are written in. */
function formatRefinements(writers: Writer[], formats: string[]): object[] {
  const skipped = (format: string): Formula =>
    allSkip(writers.filter((writer) => writer.format === format).map(({ gate }) => gate));
  // The later and smaller set wins. Where no writer is left, output.rules rejects anyway.
  return properSubsets(formats)
    .sort((a, b) => b.length - a.length)
    .flatMap((left) => {
      const when = allOf(formats.filter((format) => !left.includes(format)).map(skipped));
      return clausesOf(when).map((conditions) => ({ when: conditions, settings: { output: { formats: left } } }));
    });
}

export function recordChain(writer: Module, key: string, translation: Translation): void {
  const builders = modulesOf(writer.take(key));
  const has = (name: string): boolean => builders.some(({ kind }) => kind === `${name}RecordBuilder`);
  for (const builder of builders) {
    builder.used = true;
    if (identityOf(builder)?.origin !== "heritrix")
      translation.omissions.pause(builder, undefined, "Trawl writes no such records. A plugin can add to a crawl");
  }
  translation.set("output.warc.requests", has("HttpRequest"));
  translation.set("output.warc.metadata", has("Metadata"));
  if (!has("HttpResponse")) writer.refuse([key], "it writes no responses, and Trawl does. See output.rules");
}

export function translateWriters(translation: Translation): void {
  const { omissions } = translation;
  const writers = translation.withRole("writer").map(({ module, kind }): Writer => {
    return { module, format: /W?ARC|Mirror/.exec(kind)?.[0] ?? "WARC", gate: translation.rules.gate(module) };
  });
  const [first, ...others] = writers;
  if (!first) return translation.append("output.rules", [{ decision: "Reject", always: true }]);
  const formats = ["WARC", "ARC", "Mirror"].filter((format) => writers.some((writer) => writer.format === format));
  translation.set("output.formats", formats);
  for (const { module } of others)
    omissions.note(
      module,
      undefined,
      "the writers share one series of files for each format, with the first's settings",
    );
  const gates = writers.map(({ gate }) => gate);
  appendGates("output.rules", gates, translation);
  omissions.attempt(first.module, undefined, () =>
    translation.append("refinements", formatRefinements(writers, formats)),
  );
  for (const { module } of translation.withRole("digestHistory")) {
    if (formats.includes("WARC")) translation.set("dedup.digest", true);
    omissions.note(module, undefined, "dedup.digest takes its place, and finds duplicates within each site");
  }
}

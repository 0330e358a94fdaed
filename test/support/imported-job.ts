// Imports small Heritrix jobs, and asks the result what `trawl explain` would.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { importConfiguration } from "../../cli/heritrix/import-configuration.ts";
import { Rulebook } from "../../crawler-pod/rules/rulebook.ts";
import { rulebookSetup } from "../../crawler-pod/rules/rulebook-setup.ts";
import { Subject } from "../../crawler-pod/scope/subject.ts";
import { extractorsFor } from "../../crawler-pod/visit/process/reply-task.ts";
import { parseSeedLine } from "../../crds/values/seeds.ts";
import { scratch } from "./scratch.ts";

/** Gives the path of the first. */
export function saved(files) {
  const dir = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  return join(dir, Object.keys(files)[0]);
}

/** `pauses` and `notes` have a line for each omission: the text of the line that it names, its setting and its reason. */
export async function imported(xml, { set = {}, ...others } = {}) {
  const files = { "job.xml": xml, "seeds.txt": "http://a.test/\n", ...others };
  const file = saved(files);
  const { profile, job, seeds, secrets, omissions } = importConfiguration(file, "job", new Map(Object.entries(set)));
  const { settings } = profile.spec;
  const plan = { name: "job", seeds: seeds.map(parseSeedLine), settings, contents: {} };
  const rules = await Rulebook.load(rulebookSetup(plan));
  const lines = (grave) =>
    omissions
      .filter((omission) => omission.grave === grave)
      .map(({ place, setting, reason }) => {
        const [name, line] = place.slice(dirname(file).length + 1).split(/[:,]/);
        return `${files[name]?.split("\n")[line - 1]?.trim()} | ${setting} | ${reason}`;
      });
  const urlOf = (url) => (url.includes("://") ? url : `http://${url}`);
  /** Each is a URL, and perhaps a hop path and a via. Gives those that are in scope. */
  const inScope = (...asked) =>
    asked.filter((one) => {
      const [url, hops = "L", via] = one.split(" ");
      return rules.inScope({ url: urlOf(url), hops, via: via && urlOf(via), seed: hops === "" }).accept;
    });
  const at = (url, mediaType = "text/html", status = 200) => {
    const subject = new Subject({ url: urlOf(url), hops: "L" }, { status, mediaType });
    const own = rules.settingsFor(subject);
    return {
      ...own,
      written: rules.passes(own.output.rules, subject) ? own.output.formats : [],
      bodyFetched: rules.passes(own.fetch.midFetchRules, subject),
      extractors: extractorsFor(rules, { subject, settings: own }).own,
    };
  };
  return { settings, job: job.spec, seeds, secrets, pauses: lines(true), notes: lines(false), inScope, at, rules };
}

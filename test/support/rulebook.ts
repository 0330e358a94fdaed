import { Rulebook } from "../../crawler-pod/rules/rulebook.ts";
import { rulebookSetup } from "../../crawler-pod/rules/rulebook-setup.ts";
import { parseSeedLine } from "../../crds/values/seeds.ts";

export const setupOf = (settings = {}, seeds = ["a.test/"]) =>
  rulebookSetup({ name: "test", partitionBy: "Host", seeds: seeds.map(parseSeedLine), settings, contents: {} }, 1);

export const rulebook = (settings, seeds) => Rulebook.load(setupOf(settings, seeds));

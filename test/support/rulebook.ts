import { Rulebook } from "../../crawler-pod/rules/rulebook.ts";
import { parseSeedLine } from "../../crds/values/seeds.ts";

export const setupOf = (settings = {}, seeds = ["a.test/"]) => ({
  plan: { name: "test", partitionBy: "Host", seeds: seeds.map(parseSeedLine), settings, contents: {} },
  revisedAt: 1,
  seedMoves: [],
});

export const rulebook = (settings, seeds) => Rulebook.load(setupOf(settings, seeds));

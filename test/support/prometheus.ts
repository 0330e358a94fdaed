import { readFileSync } from "node:fs";
import { succeed } from "./processes.ts";
import { parse } from "yaml";

export const promtool = (args, input) =>
  succeed(`${process.env.E2E_TOOLS}/prometheus/usr/bin/promtool`, args, { input });

/** Those of the chart's alerts and of its dashboard. */
export function queriesIn(chart) {
  const read = (name) => parse(readFileSync(`${chart}/monitoring/${name}`, "utf8"));
  const holders = [
    ...read("alerts.yaml").groups[0].rules,
    ...read("dashboard.json").panels.flatMap(({ targets }) => targets),
  ];
  return holders.map(({ expr }) => expr);
}

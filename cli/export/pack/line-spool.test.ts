import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch } from "../../../test/support/scratch.ts";
import { LineSpool } from "./line-spool.ts";

test.each(["sorted", "asAdded"])("lines come back %s from more runs than can be open at once", async (order) => {
  const folder = scratch();
  const lines = Array.from({ length: 1000 }, (_, n) => `é${(n * 7919) % 300}`);
  const spool = new LineSpool(folder, order, 20);
  for (const line of lines) spool.add(line);
  expect(readdirSync(folder).length).toBeGreaterThan(128);
  expect((await Array.fromAsync(spool.pages())).flat()).toEqual(order === "sorted" ? lines.toSorted() : lines);
  expect(readdirSync(folder)).toEqual([]);
});

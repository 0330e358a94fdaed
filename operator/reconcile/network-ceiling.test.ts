import { expect, test } from "vitest";
import { checkNetworks } from "./network-ceiling.ts";

const CEILING = ["10.1.0.0/16", "fd00::/64"];

test("networks within the chart's pass", () => {
  expect(() => checkNetworks(["10.1.0.0/16", "10.1.2.3", "fd00::/80"], CEILING)).not.toThrow();
});

test.each(["10.1.0.0/15", "10.2.0.0/24", "0.0.0.0/0", "::/0", "fd01::1"])("%s does not", (network) => {
  expect(() => checkNetworks([network], CEILING)).toThrow(`${network} is not within`);
});

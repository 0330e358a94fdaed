import { expect, test } from "vitest";
import { UrlShape } from "./cache-busters.ts";

const [NOW, ARCHIVED] = [1_800_000_000_000, "2026-01-01T00:00:00Z"];

test.each([
  ["x?a=1&t=1800000000123", "x?a=1&t=1767225600000", true],
  ["x?1800000000", "x?1767225600", true],
  ["x?r=0.12345678901234567&a=1", "x?r=0.003125&a=1", true],
  ["x?nocache=k3j2", "x?nocache=99", true],
  ["x?a=1&t=1800000000123", "x?a=2&t=1767225600000", false],
  ["x?t=1800000000123", "x?t=1767225600000&a=1", false],
  ["x?before=1700000000", "x?before=1700000001", false],
  ["x?id=1800000000", "x?id=9000000000", false],
  ["x?lng=0.1277583123", "x?lng=0.2", false],
  ["1800000000/x", "1767225600/x", false],
])("%s is answered by %s: %s", (asked, archived, fits) => {
  const shape = new UrlShape(`http://a.test/${asked}`, [NOW]);
  expect(shape.fits({ url: `http://a.test/${archived}`, time: ARCHIVED })).toBe(fits);
});

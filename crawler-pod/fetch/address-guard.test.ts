import { expect, test } from "vitest";
import { AddressGuard, isLoopbackOrPrivate } from "./address-guard.ts";

const NOT_PUBLIC =
  `0.0.0.0 0.1.2.3 10.1.2.3 100.64.0.1 127.9.9.9 169.254.169.254 172.31.0.1 192.0.0.8 192.0.2.1 192.168.0.1
  198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::7f00:1 ::ffff:10.0.0.1 64:ff9b::a9fe:a9fe 64:ff9b:1::1 100::1
  2001::1 2001:db8::1 2002:7f00:1:: fd00:ec2::254 fe80::1 fec0::1 ff02::1`.split(/\s+/);
const PUBLIC = ["1.1.1.1", "172.32.0.1", "2606:4700::1", "::ffff:1.1.1.1", "64:ff9b::101:101"];

test("only public addresses pass by default", () => {
  const guard = new AddressGuard([]);
  expect([...NOT_PUBLIC, ...PUBLIC].filter((address) => guard.permits(address))).toEqual(PUBLIC);
});

test("a listed network passes in any spelling, and its neighbours do not", () => {
  const guard = new AddressGuard(["10.1.0.0/16", "fd00::/64", "192.168.0.1"]);
  const listed = ["10.1.2.3", "::ffff:10.1.2.3", "fd00::5", "192.168.0.1"];
  expect([...listed, "10.2.0.1", "fd01::5", "192.168.0.2"].filter((address) => guard.permits(address))).toEqual(listed);
});

test("a link-local seed is not taken for a private one", () => {
  expect(["127.0.0.1", "10.0.0.1", "fd00::1", "169.254.169.254", "fe80::1"].map(isLoopbackOrPrivate)).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
});

import { expect, test } from "vitest";
import { routeOf } from "./routes.ts";

test.each([
  ["http://a.test/#/docs?id=1", "http://a.test/#/docs?id=1"],
  ["http://A.test./app#!/x#top", "http://a.test/app#!/x"],
  ["http://a.test/#!x y", "http://a.test/#!x%20y"],
  ...["#/", "#!", "#!/", "#top", "", `#/${"x".repeat(3000)}`].map((fragment) => [
    `http://a.test/${fragment}`,
    undefined,
  ]),
  ["ftp://a.test/#/x", undefined],
  ["javascript:void(0)#/x", undefined],
])("route %#", (url, route) => expect(routeOf(url)).toBe(route));

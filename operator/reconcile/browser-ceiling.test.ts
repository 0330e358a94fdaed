import { expect, test } from "vitest";
import { allowedBrowsers } from "./browser-ceiling.ts";

const CEILING = { image: "browser:1", maxPods: 2, maxTabs: 4 };
const ON_ONE_DOMAIN = { overrides: [{ domain: "a.test", settings: { browser: { render: "Auto" } } }] };

test.each([
  [{ browser: { render: "Always", pods: 2 } }, { pods: 2, tabs: 4 }],
  [ON_ONE_DOMAIN, { pods: 1, tabs: 4 }],
  [{ browser: { pods: 50 } }, undefined],
])("%j gets %j", (settings, browsers) => expect(allowedBrowsers(settings, CEILING)).toEqual(browsers));

test.each([
  [{ browser: { render: "Auto", pods: 3 } }, "browser.maxPods (2)"],
  [{ ...ON_ONE_DOMAIN, browser: { tabs: 5 } }, "browser.maxTabs (4)"],
])("%j is refused", (settings, cause) => expect(() => allowedBrowsers(settings, CEILING)).toThrow(cause));

test("only a job that renders needs the image", () => {
  const ceiling = { ...CEILING, image: undefined };
  expect(allowedBrowsers({}, ceiling)).toBeUndefined();
  expect(() => allowedBrowsers(ON_ONE_DOMAIN, ceiling)).toThrow("browser.image.repository");
});

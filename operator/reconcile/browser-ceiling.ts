import { usesBrowser } from "../../crds/layers.ts";
import { layersOf } from "../../crds/parse-layers.ts";
import { settingsSchema, type WrittenSettings } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { OperatorConfig } from "../config/operator-config.ts";
import type { Browsers } from "../objects/browser-set.ts";

type Ceiling = Pick<OperatorConfig["browser"], "image" | "maxPods" | "maxTabs">;

export function checkBrowserImage({ image }: Ceiling): void {
  if (image) return;
  throw new InputError(
    "browser.render needs browser pods, and this installation has no image for them. " +
      "Set the chart's browser.image.repository",
    "NoBrowserImage",
  );
}

/** The browser pods that some settings ask for, if any. Throws an InputError if the chart does not allow them. */
export function allowedBrowsers(settings: WrittenSettings, ceiling: Ceiling): Browsers | undefined {
  if (!usesBrowser(layersOf(settings))) return undefined;
  checkBrowserImage(ceiling);
  const { pods, tabs } = settingsSchema.parse(settings).browser;
  const check = (field: keyof Browsers, wanted: number, value: "maxPods" | "maxTabs"): void => {
    if (wanted <= ceiling[value]) return;
    throw new InputError(
      `spec.settings.browser.${field}: ${wanted} is more than the chart's browser.${value} (${ceiling[value]})`,
      "TooManyBrowsers",
    );
  };
  check("pods", pods, "maxPods");
  check("tabs", tabs, "maxTabs");
  return { pods, tabs };
}

export function browserWarnings({ browser }: WrittenSettings): string[] {
  if (browser?.program === undefined) return [];
  return [
    "spec.settings.browser.program: is not used on a cluster, where the browser is that of the chart's browser.image",
  ];
}

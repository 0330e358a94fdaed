// Apart from layers.ts, so that a worker thread can use layers without loading the schemas.
import { domainToASCII } from "node:url";
import { isObject, type Layer } from "./layers.ts";
import { type Refinement, settingsSchema, type WrittenSettings } from "./settings.ts";

function withoutDefaults(parsed: unknown, written: unknown): unknown {
  if (!isObject(parsed) || !isObject(written)) return parsed;
  const fields = Object.keys(written).filter((key) => written[key] !== undefined);
  return Object.fromEntries(fields.map((key) => [key, withoutDefaults(parsed[key], written[key])]));
}

function parseLayer(written: WrittenSettings = {}): Layer["settings"] {
  return withoutDefaults(settingsSchema.parse(written), written) as Layer["settings"];
}

function refinementLayers(refinements: Refinement[], parent: string, domain?: string): Layer[] {
  return refinements.map(({ when, settings }, index) => {
    return { place: `${parent}refinements[${index}].`, domain, when, settings: parseLayer(settings) };
  });
}

/** The job's own settings first, and each override before its refinements. */
export function layersOf(written: WrittenSettings): Layer[] {
  const settings = settingsSchema.parse(written);
  return [
    { place: "", settings },
    ...refinementLayers(settings.refinements, ""),
    ...settings.overrides.flatMap((override, index) => {
      const place = `overrides[${index}].`;
      const domain = domainToASCII(override.domain).replace(/\.$/, "");
      return [
        { place, domain, settings: parseLayer(override.settings) },
        ...refinementLayers(override.refinements, place, domain),
      ];
    }),
  ];
}

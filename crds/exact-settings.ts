import { type Settings, settingsSchema } from "./settings.ts";
import { jsonSchemaOf, type SchemaNode } from "./structural-schema.ts";
import { exactDuration, exactSize } from "./values/units.ts";

const LISTS = ["overrides", "refinements", "credentials", "plugins"];

function written(value: unknown, node: SchemaNode | undefined): unknown {
  if (node?.intOrString) return (node.intOrString === "size" ? exactSize : exactDuration)(value as number);
  if (!node?.properties) return value;
  return Object.fromEntries(
    Object.entries(value as object).map(([name, field]) => [name, written(field, node.properties?.[name])]),
  );
}

/** Parsed settings as a user would write them, without overrides, refinements, credentials and plugins. */
export function exactSettings(settings: Settings): object {
  const groups = Object.entries(settings).filter(([name]) => !LISTS.includes(name));
  return written(Object.fromEntries(groups), jsonSchemaOf(settingsSchema)) as object;
}

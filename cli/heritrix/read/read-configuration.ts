import { InputError } from "../../../crds/values/input-error.ts";
import type { Configuration } from "../model/configuration.ts";
import type { Omissions } from "../model/omissions.ts";
import { readBeans } from "./crawler-beans.ts";
import { readOrder } from "./order-xml.ts";
import { Placeholders } from "./placeholders.ts";
import { readXml } from "./xml.ts";

const READERS = new Map([
  ["crawl-order", readOrder],
  ["beans", readBeans],
]);

/** `values` are for its placeholders. */
export function readConfiguration(file: string, values: Map<string, string>, omissions: Omissions): Configuration {
  if (file.endsWith(".groovy")) throw new InputError(`${file}: Trawl reads a job's beans as XML, not as Groovy`);
  const root = readXml(file);
  const read = READERS.get(root.tag);
  if (!read)
    throw new InputError(
      `${root.place}: is neither an order.xml nor a crawler-beans.cxml: it begins with <${root.tag}>`,
    );
  const placeholders = new Placeholders(values, omissions);
  const configuration = read(file, placeholders.expand(root), { placeholders, omissions });
  // Heritrix 1's overrides are filled only when they are applied, and a name may be used in those alone.
  for (const { sheets } of values.size > 0 && configuration.version === 1 ? configuration.overlays : [])
    configuration.modulesWith(sheets);
  const [unused] = placeholders.unused;
  if (unused !== undefined) throw new InputError(`--set ${unused}: ${file} has no placeholder of that name`);
  return configuration;
}

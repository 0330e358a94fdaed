import { parseNetwork } from "../../crds/networks.ts";
import { InputError } from "../../crds/values/input-error.ts";

/** A job's author may open only those networks to the crawler that the cluster's owner has listed in the chart. */
export function checkNetworks(wanted: string[], ceiling: string[]): void {
  const allowed = ceiling.map(parseNetwork);
  for (const [index, network] of wanted.entries()) {
    const [address, bits] = parseNetwork(network);
    if (allowed.some((limit) => limit[0].kind() === address.kind() && limit[1] <= bits && address.match(limit)))
      continue;
    throw new InputError(
      `spec.settings.fetch.allowNetworks[${index}]: ${network} is not within the chart's crawler.allowNetworks ` +
        `(${ceiling.join(", ") || "none"})`,
      "NetworkNotAllowed",
    );
  }
}

import { layersOf } from "./parse-layers.ts";
import type { WrittenSettings } from "./settings.ts";

/** The Secrets that hold a username and a password. */
export function accountsNamed(written: WrittenSettings): string[] {
  const names = layersOf(written).flatMap(({ settings: { fetch, credentials = [] } }) => [
    fetch?.proxy?.secretName,
    ...credentials.map((credential) => credential?.secretName),
  ]);
  return names.filter((name) => name !== undefined);
}

/** The Secret with the keys to the bucket, if uploads are on and use one. */
export function uploadSecret({ output }: WrittenSettings): string | undefined {
  return output?.upload?.bucket ? output.upload.secretName : undefined;
}

/** Every Secret that some settings name. */
export function secretsNamed(written: WrittenSettings): string[] {
  const others = [uploadSecret(written), written.fetch?.startCookies?.secretName].filter((name) => name !== undefined);
  return [...new Set([...accountsNamed(written), ...others])].sort();
}

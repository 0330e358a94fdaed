import { MAX_URL_LENGTH } from "../../crds/values/seeds.ts";
import { resolveLink } from "./resolve-link.ts";

export function withoutFragment(url: string): string {
  return url.split("#", 1)[0] ?? "";
}

/** The URL with its fragment, if that is a `#/` or `#!` route. The empty route is the page itself. */
export function routeOf(reference: string): string | undefined {
  const fragment = URL.parse(reference)?.hash ?? "";
  const page = /^#(!\/?|\/)[^/]/.test(fragment) && fragment !== "#!/" ? resolveLink(reference).url : undefined;
  const route = page?.startsWith("http") ? page + fragment.replace(/(?<=.)#.*/s, "") : undefined;
  return route !== undefined && route.length <= MAX_URL_LENGTH ? route : undefined;
}

import type { Resource } from "../../crds/resource.ts";

/** A resource, with the file that it was read from. */
export interface Manifest<T extends Resource = Resource> {
  file: string;
  resource: T;
}

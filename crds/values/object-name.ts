import { matching } from "./units.ts";

export const objectName = matching(/^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$/, "must be a Kubernetes object's name", 253);

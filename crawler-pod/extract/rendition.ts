export interface Quality {
  pixels: number;
  bandwidth: number;
}

/** The one with the largest picture, and of those the highest bit rate. None of none. */
export function bestOf<T extends Quality>(renditions: T[]): T[] {
  return renditions.toSorted((a, b) => b.pixels - a.pixels || b.bandwidth - a.bandwidth).slice(0, 1);
}

/** An element of an MPD. Its name and those of its attributes are in lower case. */
export interface Element {
  name: string;
  attributes: Map<string, string>;
  children: Element[];
  text: string;
}

export function childrenOf(parent: Element | undefined, name: string): Element[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

/** An attribute of the first of these elements that has it. A representation inherits from its set and its period. */
export function attributeOf(elements: Element[], name: string): string | undefined {
  return elements.find(({ attributes }) => attributes.has(name))?.attributes.get(name);
}

export function numberOf(elements: Element[], name: string): number | undefined {
  const number = Number.parseFloat(attributeOf(elements, name) ?? "");
  return Number.isFinite(number) ? number : undefined;
}

const DURATION = /^P(?:([\d.]+)Y)?(?:([\d.]+)M)?(?:([\d.]+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/;
const SECONDS = [365 * 86_400, 30 * 86_400, 86_400, 3600, 60, 1];

/** For a duration such as `PT1M30.5S`. */
export function secondsOf(element: Element | undefined, name: string): number | undefined {
  const amounts = DURATION.exec(element?.attributes.get(name)?.trim() ?? "")?.slice(1);
  return amounts && SECONDS.reduce((sum, seconds, index) => sum + seconds * (Number(amounts[index]) || 0), 0);
}

import htm from "htm";
import { h, type VNode } from "preact";

export type View = VNode | VNode[] | null;

/** What is put into a template becomes text or a property, and is never parsed as markup. */
export const html = (htm as unknown as typeof htm.default).bind(h) as (
  strings: TemplateStringsArray,
  ...values: unknown[]
) => View;

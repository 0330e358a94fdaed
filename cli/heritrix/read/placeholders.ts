// Fills the placeholders that Spring, or the program that launched Heritrix, would have filled.
import { placeholderAdvice } from "../model/module.ts";
import type { Omissions } from "../model/omissions.ts";
import { type Element, parseElements, placeInText, type TextRun } from "./xml.ts";

/** How deep one value may refer to another. */
const MAX_ROUNDS = 8;
const MAX_FILLED_LENGTH = 16 << 20;

/** Innermost first, so that a default may hold another placeholder. */
const SPRING = /\$\{([^{}:]+)(?::([^{}]*))?\}/g;
const EXPRESSION = /#\{\s*([^{}]*?)\s*\}/g;
const TEMPLATE = /%\{(\w+)\}|@@(\w+)@@|@(\w+)@|\{\{\s*([\w.]+)\s*\}\}|\$(\w+)|\b([A-Z][A-Z\d]*(?:_[A-Z\d]+)+)\b/g;
const VARIABLE = /^@?(?:systemEnvironment|systemProperties|environment)(?:\[\s*['"](.*?)['"]\s*\]|\.(\w+))$/;

/** Elements that hold other elements. Text in them is a placeholder for some. */
const CONTAINERS = /^(beans?|list|set|array|map|props|crawl-order|controller|newObject|object|\w+List)$/;

/** A text, a truth value, or whole numbers that are multiplied. */
function literalOf(expression: string): string | undefined {
  if (/^'([^']|'')*'$/.test(expression)) return expression.slice(1, -1).replaceAll("''", "'");
  if (/^"[^"]*"$/.test(expression)) return expression.slice(1, -1);
  if (/^(true|false|-?\d+(\.\d+)?)$/i.test(expression)) return expression;
  if (!/^-?\d+L?(\s*\*\s*\d+L?)*$/i.test(expression)) return undefined;
  return String(expression.split("*").reduce((product, factor) => product * Number.parseInt(factor), 1));
}

export class Placeholders {
  private readonly given: Map<string, string>;
  private readonly omissions: Omissions;
  /** What the configuration's own placeholder configurers define. */
  private readonly defined = new Map([["heritrix.version", "@VERSION@"]]);
  private readonly asked = new Set<string>();

  /** This machine's environment is never read: it is not the one that Heritrix ran in. */
  constructor(given: Map<string, string>, omissions: Omissions) {
    this.given = given;
    this.omissions = omissions;
  }

  /** The given names that no placeholder has. */
  get unused(): string[] {
    return [...this.given.keys()].filter((name) => !this.asked.has(name));
  }

  define(name: string, value: string): void {
    this.defined.set(name, value);
  }

  /** One that has no value stays as it is. */
  fill(written: string, place: string): string {
    let text = this.fillTemplate(written);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const before = text;
      let room = MAX_FILLED_LENGTH;
      text = text.replace(SPRING, (whole, name: string, fallback?: string) => {
        const value = this.givenAs(name) ?? this.defined.get(name) ?? this.assume(name, fallback, place) ?? whole;
        room -= value.length;
        return room < 0 ? whole : value;
      });
      if (text === before) break;
    }
    return text.replace(EXPRESSION, (whole, expression: string) => this.evaluate(expression, place) ?? whole);
  }

  /** Puts the given XML where a placeholder stands between elements, and lists any text that is left there. */
  expand(element: Element): Element {
    const children = element.children.map((child) => this.expand(child));
    if (children.length === 0 && !CONTAINERS.test(element.tag)) return element;
    for (const run of element.runs.toReversed())
      if (run.text.trim()) children.splice(run.position, 0, ...this.elementsFor(run));
    return { ...element, children, text: "", runs: [] };
  }

  private elementsFor(run: TextRun): Element[] {
    return run.text.split("\n").flatMap((written, index) => {
      const line = run.line + index;
      const fragment = parseElements(`<_>${this.fillTemplate(written.replaceAll(/[<&]/g, " "))}</_>`, run.file, line);
      const advice = placeholderAdvice(fragment.text);
      const wasFilled = fragment.text.trim() !== written.trim();
      // Spring passes over stray punctuation, such as a second end of a comment.
      if (advice !== undefined || /[\p{L}\d]/u.test(fragment.text)) {
        const place = placeInText(fragment, fragment.text.search(/\S/));
        const reason = advice
          ? `${advice}, where VALUE is XML or empty`
          : `text stands between elements. ${wasFilled ? "Give --set XML, such as <value>…</value>" : "Remove it, or put it in an element"}`;
        this.omissions.add({ place, setting: written.trim().slice(0, 80), reason, grave: true });
      }
      return fragment.children.map((child) => this.expand(child));
    });
  }

  private givenAs(name: string): string | undefined {
    this.asked.add(name);
    return this.given.get(name);
  }

  private fillTemplate(text: string): string {
    if (this.given.size === 0) return text;
    return text.replace(TEMPLATE, (whole: string, ...groups: unknown[]) => {
      const offset = groups.at(-2) as number;
      // A bare name inside a placeholder of Spring's is left to that.
      if (groups[5] && /[$#]\{[^}]*$/.test(text.slice(Math.max(0, offset - 200), offset))) return whole;
      return this.givenAs(groups.slice(0, 6).join("")) ?? whole;
    });
  }

  private assume(name: string, fallback: string | undefined, place: string): string | undefined {
    if (fallback === undefined) return undefined;
    // The default is not shown, since it may be a password.
    const reason = "a placeholder has its default. If Heritrix ran with another value, import with --set NAME=VALUE";
    this.omissions.add({ place, setting: name, reason, grave: false });
    return fallback;
  }

  /** The part of Spring's expression language that configurations use: a variable or a literal, with `?:`. */
  private evaluate(expression: string, place: string): string | undefined {
    const known = this.givenAs(expression) ?? literalOf(expression);
    if (known !== undefined) return known;
    const [first = "", rest] = expression.split(/\s*\?:\s*(.*)/s);
    const name = VARIABLE.exec(first)?.slice(1).join("");
    if (!name) return undefined;
    return this.givenAs(name) ?? this.assume(name, rest === undefined ? rest : this.evaluate(rest, place), place);
  }
}

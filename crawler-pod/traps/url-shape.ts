// URLs of one shape differ only in their numbers, months and ids. A link from one to another is a step in a series.
import { originOf, targetOf } from "../uri/url-parts.ts";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const MONTH = `(?<![a-z])(?:${MONTHS.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join("|")})(?![a-z])`;
const CURSOR = "(?<=[?&](?:after|before|cursor|continue|marker|(?:page|next)_?token)=)[^&]+";
const UUID = "[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}";
/** Letters and digits in a mix, which `page12` is not. */
const ID = "(?<![a-z\\d%])(?=[a-z\\d]{0,64}\\d[a-z])[a-z\\d]{8,}";
/** Not the digits of an escape. */
const NUMBER = "(?:(?<=[=/])-)?(?<!%\\w?)\\d+";
const VARIABLE = new RegExp(`(${[CURSOR, UUID, ID, NUMBER, MONTH].join("|")})`, "gi");

const CALENDAR_WORD = /date|day|week|month|year|[ck]alend|event|agenda|[/?&](cal|ym|[dmy])[=/]/i;
const PAGING_NAME = /(page|\bp|start|offset)[=/-]?$/i;

export function withoutVariables(text: string): string {
  return text.replace(VARIABLE, "#");
}

/** Unset for a URL that has nothing to vary. */
export function shapeOf(url: string): string | undefined {
  const target = targetOf(url);
  const shape = /[\d?]/.test(target) ? withoutVariables(target) : target;
  return shape === target ? undefined : originOf(url) + shape;
}

/** Its fixed pieces and its variables in turn, so that the variables have the odd places. */
export function piecesOf(url: string): string[] {
  return targetOf(url).split(VARIABLE);
}

/** NaN for an id. */
function valueOf(variable = ""): number {
  if (/^-?\d+$/.test(variable)) return Number(variable);
  return /^[a-z]+$/i.test(variable)
    ? MONTHS.findIndex((name) => name.startsWith(variable.toLowerCase())) + 1 || NaN
    : NaN;
}

function placesOf(pieces: string[]): number[] {
  return pieces.flatMap((_, place) => (place % 2 === 1 ? place : []));
}

/** The place of a date's year. A number alone is an id, however much it looks like one. */
function yearPlace(pieces: string[]): number | undefined {
  const isCalendar = CALENDAR_WORD.test(pieces.join(""));
  const isMonthOrDay = (place: number, between: number): boolean =>
    valueOf(pieces[place]) <= 31 && /^[-/._]$/.test(pieces[between] ?? "");
  return placesOf(pieces).find((place) => {
    const piece = pieces[place] ?? "";
    if (/^[12]\d{3}(0[1-9]|1[0-2])([0-3]\d)?$/.test(piece)) return isCalendar;
    if (!/^[12]\d{3}$/.test(piece) || /id=$/i.test(pieces[place - 1] ?? "")) return false;
    const isNamed = /(year|yr|\by)[=/]$/i.test(pieces[place - 1] ?? "") || (isCalendar && pieces.length > 3);
    return isNamed || isMonthOrDay(place + 2, place + 1) || isMonthOrDay(place - 2, place - 1);
  });
}

/** A link between two URLs of one shape. */
export class Step {
  /** Set if it leads from one date to another. */
  readonly year: number | undefined;
  readonly direction: "up" | "down";
  private readonly origin: string;
  private readonly pieces: string[];
  /** That of the year, or else of the first variable that has changed. */
  private readonly place: number;

  constructor(from: string, to: string) {
    const before = piecesOf(from);
    const pieces = piecesOf(to);
    const changed = placesOf(pieces).filter((place) => pieces[place] !== before[place]);
    const [first = 1] = changed;
    const year = yearPlace(pieces);
    const isOfDate = (place: number): boolean =>
      place === year || (valueOf(pieces[place]) <= 53 && !PAGING_NAME.test(pieces[place - 1] ?? ""));
    const isDated = year !== undefined && changed.some(isOfDate);
    const deciding = isDated && changed.includes(year) ? year : first;
    this.origin = originOf(to);
    this.pieces = pieces;
    this.place = isDated ? year : first;
    this.year = isDated ? Number(pieces[year]?.slice(0, 4)) : undefined;
    this.direction = valueOf(pieces[deciding]) < valueOf(before[deciding]) ? "down" : "up";
  }

  get isNumbered(): boolean {
    return !Number.isNaN(valueOf(this.pieces[this.place]));
  }

  /** Whether its dates name days, of which many more in a row may be empty than months. */
  get isDaily(): boolean {
    const small = placesOf(this.pieces).filter((place) => valueOf(this.pieces[place]) <= 31);
    return this.year !== undefined && (small.length > 1 || this.pieces[this.place]?.length === 8);
  }

  /** A URL of the series so far along that no real site has anything there. Each round gives another. */
  farUrl(round: number, now: Date): string {
    return this.origin + this.pieces.with(this.place, this.farValue(round, now)).join("");
  }

  /** Whether a link of the page at `far` leads still further. */
  leadsOn(far: string, link: string): boolean {
    const here = piecesOf(far);
    const there = piecesOf(link);
    if (Number.isNaN(valueOf(here[this.place]))) return there[this.place] !== here[this.place];
    const distance = valueOf(there[this.place]) - valueOf(here[this.place]);
    // A link to the last real page, or back to this year, is no step from here.
    if (this.year !== undefined && Math.abs(distance) > (here[this.place]?.length === 4 ? 1 : 10_000)) return false;
    const goesOn = new Step(far, link).direction === this.direction;
    return goesOn && (distance !== 0 || this.year !== undefined) && link !== far;
  }

  private farValue(round: number, now: Date): string {
    const piece = this.pieces[this.place] ?? "";
    const isUp = this.direction === "up";
    // Within what a 32-bit clock can tell, for as long as that is years ahead.
    if (this.year !== undefined) return `${(isUp ? now.getUTCFullYear() + 8 : 1001) + round}${piece.slice(4)}`;
    if (!/^-?\d+$/.test(piece))
      return piece.replace(/[\da-z]/gi, (_, at: number) => "0a1b2c3d4e5f".charAt((at + 2 * round) % 12));
    const isTime = /^1\d{9}(\d{3})?$/.test(piece);
    const distance = isTime
      ? 250_000_000n * 10n ** BigInt(piece.length - 10)
      : 100_000_000n + 1000n * BigInt(piece.replace("-", ""));
    return String(BigInt(piece) + (isUp ? 1n : -1n) * (distance + (distance / 100n) * BigInt(round)));
  }
}

// The ways in which a plain property is carried over.
import { InputError } from "../../../crds/values/input-error.ts";
import { exactDuration, exactSize } from "../../../crds/values/units.ts";
import { type Module, textsOf } from "../model/module.ts";
import { Harmless } from "../model/omissions.ts";
import type { Translation } from "./translation.ts";

/** Throws an InputError with the reason if it cannot carry the value over. */
export type Translator = (module: Module, key: string, translation: Translation) => void;
export type Reader<T> = (module: Module, key: string) => T;

/** By properties' names as `keyOf` gives them, several to an entry. */
export type Translators = Record<string, Translator>;

/** The longest that a setting may wait. */
const LONGEST_WAIT = "500h";

export const text: Reader<string> = (module, key) => module.text(key) ?? "";
export const number: Reader<number> = (module, key) => module.number(key) ?? 0;
export const count: Reader<number> = (module, key) => Math.max(0, number(module, key));
export const isTrue: Reader<boolean> = (module, key) => module.flag(key, false);
export const isFalse: Reader<boolean> = (module, key) => !module.flag(key, false);

export function time(unitMs: number): Reader<string> {
  return (module, key) => exactDuration(Math.round(count(module, key) * unitMs));
}

/** To Heritrix 0 is for ever. */
export function timeOrNever(unitMs: number): Reader<string> {
  return (module, key) => {
    const hours = (count(module, key) * unitMs) / 3_600_000;
    return hours === 0 || hours > Number.parseInt(LONGEST_WAIT) ? LONGEST_WAIT : time(unitMs)(module, key);
  };
}

export function bytes(unit: number): Reader<string | number> {
  return (module, key) => exactSize(count(module, key) * unit);
}

export function to(path: string, read: Reader<unknown>): Translator {
  return (module, key, translation) => translation.set(path, read(module, key));
}

/** For a setting whose loss changes nothing that is fetched or kept. */
export function optional(translator: Translator): Translator {
  return (module, key, translation) => {
    try {
      translator(module, key, translation);
    } catch (error) {
      throw error instanceof InputError ? new Harmless(error.message) : error;
    }
  };
}

export function refused(reason: string): Translator {
  return () => {
    throw new InputError(reason);
  };
}

export function harmless(reason: string): Translator {
  return optional(refused(reason));
}

/** For a setting that Trawl has one value of. */
export function only(same: RegExp, otherwise: string): Translator {
  return (module, key) => {
    if (!same.test(textsOf(module.take(key)).join())) throw new InputError(otherwise);
  };
}

export const TRUE = /^(true|on|yes|1)$/i;
export const FALSE = /^(false|off|no|0)$/i;

/** It says nothing about the crawl. */
export const passedOver: Translator = () => undefined;
export const MACHINERY = harmless("it tunes Heritrix's own machinery");
export const FOLDERS = harmless("Trawl's folders and file names are fixed; see output.paths");

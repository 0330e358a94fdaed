import type { Module } from "../model/module.ts";
import type { Omissions } from "../model/omissions.ts";
import type { Entry, Lists } from "../read/lists.ts";

/** What the reading of a rule needs to know about its job. */
export interface RuleContext {
  readonly version: 1 | 3;
  readonly omissions: Omissions;
  readonly lists: Lists;
  readonly seeds: Entry[];
  /** The lines of the seed list that begin with + or -, and those of them that some rule has taken. */
  readonly prefixLines: Entry[];
  readonly takenLines: Set<Entry>;
  /** The rules that have been read, whose other properties are still to be looked at. */
  readonly rulesRead: Set<Module>;
}

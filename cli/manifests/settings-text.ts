import { LineCounter, parseDocument } from "yaml";
import { settingsSchema, type WrittenSettings } from "../../crds/settings.ts";
import { formatPath, InputError, messageOf, parseInput, type Path } from "../../crds/values/input-error.ts";
import { causesOfFailure } from "./pasted-yaml.ts";
import { linesAbout, offsetOf, withoutNulls } from "./read-manifests.ts";

const MAX_LENGTH = 1 << 20;

export interface SettingsText {
  settings: WrittenSettings;
  /** Puts the line in front of each mistake that a later check has found in spec.settings. */
  withLines(error: unknown): unknown;
}

function parsePath(text: string): Path {
  return Array.from(text.matchAll(/\[(\d+)\]|\w+/g), ([name, index]) => (index === undefined ? name : Number(index)));
}

/** Reads what stands under spec.settings, as a document of its own. Each mistake begins with "line N". */
export function parseSettingsText(given: string): SettingsText {
  if (given.length > MAX_LENGTH) throw new InputError("the settings are longer than 1Mi");
  const text = given.replace(/\r(?!\n)/g, "\n");
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const at = (offset: number): string => `line ${Math.max(1, lineCounter.linePos(offset).line)}`;
  const place = (path: Path): string => [at(offsetOf(document, path)), formatPath(path)].filter(Boolean).join(": ");
  const withLines = (error: unknown): unknown => {
    if (!(error instanceof InputError)) return error;
    const placed = (_: string, path: string): string => place(parsePath(path));
    return new InputError(error.message.replace(/^.*?spec\.settings\.([\w.[\]]+)/gm, placed), error.reason);
  };
  try {
    const [error] = document.errors;
    if (error) throw new InputError(`${at(error.pos[0])}: ${error.message}`);
    const settings = JSON.parse(JSON.stringify(document.toJS({ reviver: withoutNulls }) ?? {})) as WrittenSettings;
    parseInput(settingsSchema, settings, place);
    return { settings, withLines };
  } catch (error) {
    const causes = linesAbout(causesOfFailure([document], text), at);
    if (causes.length > 0) throw new InputError(causes.join("\n"));
    throw error instanceof InputError ? error : new InputError(`${at(0)}: ${messageOf(error)}`);
  }
}

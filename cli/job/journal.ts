import { InputError } from "../../crds/values/input-error.ts";
import type { Note } from "./job.ts";

const MAX_NOTE_LENGTH = 4000;

export function newNote(text: string): Note {
  const note = text.trim().replace(/\r\n?/g, "\n");
  if (!note) throw new InputError("the note is empty");
  if (note.length > MAX_NOTE_LENGTH) throw new InputError(`the note is longer than ${MAX_NOTE_LENGTH} characters`);
  return { time: new Date().toISOString(), text: note };
}

/** As in the logs, an entry's further lines are indented. */
export function formatNote({ time, text }: Note): string {
  return `${time} ${text.replaceAll("\n", "\n ")}`;
}

export function parseNotes(file: string): Note[] {
  return file
    .split(/\n(?! )/)
    .filter(Boolean)
    .map((entry) => {
      const [time = "", text = ""] = entry.split(/ (.*)/s);
      return { time, text: text.replaceAll("\n ", "\n") };
    });
}

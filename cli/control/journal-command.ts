import { formatNote, newNote } from "../job/journal.ts";
import { type JobOptions, withJob } from "../job/open-job.ts";
import { print } from "../output/print.ts";

/** `trawl journal` */
export function journal(target: string, words: string[], options: JobOptions): Promise<void> {
  const note = words.length > 0 ? newNote(words.join(" ")) : undefined;
  return withJob(target, options, async (job) => {
    if (note) await job.addNote(note);
    const notes = note ? [note] : await job.notes();
    await print(options, notes, () => notes.map(formatNote));
  });
}

import type { ArchiveFile } from "../../archive/archive-files.ts";
import type { CrawlSource } from "../pack/crawl-source.ts";
import type { Write, WrittenFile, ZipWriter } from "../pack/package-writer.ts";
import type { PackedCapture } from "../pack/packed-capture.ts";
import type { PackedCaptures } from "../pack/packed-captures.ts";
import { UniqueNames } from "../pack/unique-names.ts";
import { convertArc } from "./convert-arc.ts";
import { Twins } from "./twins.ts";

const ENDING = /\.w?arc(\.gz)?$/;

interface Part {
  source: CrawlSource;
  crawl: number;
  file: ArchiveFile;
  isArc: boolean;
  /** Its crawl has files of both formats. */
  isMixed: boolean;
}

export interface PackedArchives {
  warcs: WrittenFile[];
  /** How many of them were ARCs. */
  converted: number;
  /** Whether an ARC's record has taken the place of a revisit. */
  isReplaced?: (revisit: PackedCapture) => boolean;
}

function partsOf(source: CrawlSource, crawl: number): Part[] {
  const parts = source.archives.map((file) => ({ source, crawl, file, isArc: /\.arc(\.gz)?$/.test(file.name) }));
  const isMixed = new Set(parts.map(({ isArc }) => isArc)).size > 1;
  return parts.map((part) => ({ ...part, isMixed }));
}

/** Fills a WACZ's archive/: with the WARCs as they are, and with a WARC for what each ARC adds to them. */
export async function packArchives(
  sources: CrawlSource[],
  zip: ZipWriter,
  captures: PackedCaptures,
  scratch: string,
): Promise<PackedArchives> {
  const parts = sources.flatMap(partsOf);
  const twins = parts.some(({ isMixed }) => isMixed) ? new Twins(scratch) : undefined;
  const names = new UniqueNames();
  const packed: PackedArchives = { warcs: [], converted: 0, isReplaced: twins && ((one) => twins.replaces(one)) };

  const fill = (part: Part, filename: string, bytes: AsyncIterable<Buffer>, write: Write): Promise<void> => {
    const { crawl, file, isArc, isMixed } = part;
    if (!isArc)
      return captures.copy(bytes, write, { crawl, filename }, (header, capture) => {
        if (capture) twins?.noteBody(capture);
        if (isMixed && header.type !== "request" && header.type !== "metadata")
          twins?.noteRecord(crawl, header, capture);
      });
    return convertArc(bytes, write, {
      arcName: file.name,
      filename,
      scratch,
      skips: (header, capture) => isMixed && !twins?.needs(crawl, header, capture),
      onCapture(capture, offset, length) {
        twins?.noteBody(capture);
        captures.add({ ...capture, crawl, filename, offset, length });
      },
    });
  };
  const pack = async (part: Part): Promise<void> => {
    const { source, file, isArc } = part;
    // Two crawls that began in the same second on one machine have files of the same name.
    const filename = names.take(
      file.name.replace(ENDING, ""),
      isArc || file.name.endsWith(".gz") ? ".warc.gz" : ".warc",
    );
    const written = await zip.addUnlessEmpty(`archive/${filename}`, (write) =>
      source.read(file, (bytes) => fill(part, filename, bytes, write)),
    );
    if (written.bytes === 0) return;
    packed.warcs.push(written);
    packed.converted += Number(isArc);
  };

  const mayHaveTwins = ({ isArc, isMixed }: Part): boolean => isArc && isMixed;
  for (const part of parts.filter((one) => !mayHaveTwins(one))) await pack(part);
  await twins?.settle();
  for (const part of parts.filter(mayHaveTwins)) await pack(part);
  return packed;
}

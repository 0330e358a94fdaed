import { expect } from "vitest";
import { readArc, sha1Label } from "./crawl-output.ts";
import { ROOT, succeed } from "./processes.ts";

const TOOLS = process.env.E2E_TOOLS;

const WARCIO = `
import base64, hashlib, sys
from warcio.archiveiterator import ArchiveIterator
for path in sys.argv[1:]:
    for record in ArchiveIterator(open(path, "rb"), no_record_parse=True):
        if record.rec_type == "response":
            digest = base64.b32encode(hashlib.sha1(record.raw_stream.read()).digest()).decode()
            print(record.rec_headers.get_header("uri"), "sha1:" + digest)
`;

/** Checks that jwarc and warcio each find the same records, with the same bytes, as our own reader. */
export async function expectToolsRead(arcs) {
  const expected = arcs.flatMap(readArc).map(({ url, content }) => `${url} ${sha1Label(content)}\n`);
  expect(await succeed(`${TOOLS}/warcio/bin/python`, ["-W", "error", "-c", WARCIO, ...arcs])).toBe(expected.join(""));
  const java = ["-cp", `${TOOLS}/jwarc.jar`, `${ROOT}test/support/ListRecords.java`, ...arcs];
  expect(await succeed("java", java)).toBe(expected.join(""));
}

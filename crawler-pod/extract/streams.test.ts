import { expect, test } from "vitest";
import { dashLinks } from "./dash-links.ts";
import { playlistLinks } from "./playlist-links.ts";

const references = (links) => links.map(({ reference }) => reference.replace("http://a.test/v/", "")).join(" ");

const MASTER = `#EXTM3U
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="hi",NAME="a,b",URI="en"
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="hi",URI="nb"
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="lo",URI="en-lo"
#EXT-X-STREAM-INF:BANDWIDTH=9,RESOLUTION=640x360,CODECS="a,b",AUDIO="lo"
small
#EXT-X-STREAM-INF:BANDWIDTH=8,RESOLUTION=1280x720,AUDIO="hi"
large
#EXT-X-I-FRAME-STREAM-INF:URI="frames"`;

test.each([
  ["Best", MASTER, "large en nb"],
  ["All", MASTER, "small large en nb en-lo frames"],
  [
    "Best",
    '#EXT-X-DEFINE:NAME="t",VALUE="1"\r\n#EXT-X-MAP:URI="init"\r\n#EXT-X-KEY:METHOD=NONE\r\n a.ts?t={$t} ',
    "init a.ts?t=1",
  ],
  ["Best", "[playlist]\nFile1=a.mp3\nTitle1=A", "a.mp3"],
])("%s of the playlist %j", (choice, text, expected) => expect(references(playlistLinks(text, choice))).toBe(expected));

const mpd = (attributes, set) => `<MPD ${attributes}><Period><AdaptationSet>${set}</AdaptationSet></Period></MPD>`;
const TWO = '<Representation id="s" bandwidth="1"/><Representation id="l" bandwidth="2"/>';
const NUMBERED =
  '<SegmentTemplate initialization="$RepresentationID$-i" media="$Bandwidth$-$Number%02d$" timescale="10" duration="20"/>';
const timeline = (entries) =>
  `<SegmentTemplate media="$Time$"><SegmentTimeline>${entries}</SegmentTimeline></SegmentTemplate>${TWO}`;
const FIVE_SECONDS = 'mediaPresentationDuration="PT0M5.0S"';
const LIVE = 'type="dynamic" availabilityStartTime="1970-01-01T00:00:00Z" timeShiftBufferDepth="PT4S"';

test.each([
  ["Best", mpd(FIVE_SECONDS, NUMBERED + TWO), "l-i 2-01 2-02 2-03"],
  ["All", mpd('mediaPresentationDuration="PT2S"', NUMBERED + TWO), "s-i 1-01 l-i 2-01"],
  [
    "Best",
    mpd("", timeline('<S t="9007199254740993" d="2" r="1"/><S d="1"/>')),
    "9007199254740993 9007199254740995 9007199254740997",
  ],
  ["Best", mpd(FIVE_SECONDS, timeline('<S d="2" r="-1"/>')), "0 2 4"],
  ["Best", mpd(LIVE, NUMBERED + TWO), "l-i 2-49 2-50"],
  [
    "Best",
    mpd("", "<BaseURL>d/</BaseURL><Representation><BaseURL>whole.mp4</BaseURL></Representation>"),
    "d/whole.mp4",
  ],
  [
    "Best",
    mpd(
      "",
      '<Representation><SegmentList><Initialization sourceURL="i"/><SegmentURL media="a"/></SegmentList></Representation>',
    ),
    "i a",
  ],
])("%s of %s", (choice, xml, expected) => {
  expect(references(dashLinks(xml, "http://a.test/v/m.mpd", choice, 101_000).links)).toBe(expected);
});

test("a template of endless segments is cut, and says so", () => {
  const { links, cut } = dashLinks(
    mpd('mediaPresentationDuration="P99Y"', NUMBERED + TWO),
    "http://a.test/v/m.mpd",
    "Best",
  );
  expect([links.length, cut]).toEqual([100_000, true]);
});

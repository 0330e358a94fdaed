import { expect, test } from "vitest";
import { chooseCapture } from "./choose-capture.ts";

const day = (number) => Date.UTC(2026, 0, number);

/** A capture is "URL STATUS [LOCATION]". Each is a day later than the one before. Gives the chosen one's place. */
async function choose(wanted, ...lines) {
  const captures = lines.map((line, index) => {
    const [url, status, location] = line.split(" ");
    return { url, status: Number(status), location, time: new Date(day(index + 1)).toISOString(), offset: 0 };
  });
  const choice = await chooseCapture(captures, wanted, async ({ location }) => location);
  return choice && [captures.indexOf(choice.capture), choice.circular ? "circular" : choice.match];
}

const url = "http://a.test/x";
const secure = "https://a.test/x";

test("the newest capture that is no error is chosen, or else the newest", async () => {
  expect(await choose({ url }, `${url} 200`, `${url} 200`, `${url} 503`)).toEqual([1, "exact"]);
  expect(await choose({ url }, `${url} 404`, `${url} 503`)).toEqual([1, "exact"]);
});

test("a link gets the page, and a script the data, of a URL that has given both", async () => {
  const captures = ["text/html", "application/json"].map((mediaType, index) => {
    return { url, status: 200, mediaType, time: new Date(day(index + 1)).toISOString(), offset: 0 };
  });
  const chosen = async (kind) => (await chooseCapture(captures, { url, kind, at: day(1) }, undefined)).capture;
  expect([await chosen("page"), await chosen("data")]).toEqual(captures);
});

test("a time chooses the nearest capture, even an error", async () => {
  expect(await choose({ url, at: day(2) + 1000 }, `${url} 200`, `${url} 503`, `${url} 200`)).toEqual([1, "exact"]);
});

test("the URL itself comes before those that share its key", async () => {
  const others = [`${secure} 200`, "http://www.a.test/x/ 200", "http://a.test/X 200"];
  expect(await choose({ url }, `${url} 404`, ...others)).toEqual([0, "exact"]);
  expect(await choose({ url }, ...others)).toEqual([0, "scheme"]);
  expect(await choose({ url }, ...others.slice(1))).toEqual([0, "spelling"]);
  expect(await choose({ url }, ...others.slice(2))).toEqual([0, "key"]);
});

test("a redirect within a key answers only its own URL", async () => {
  expect(await choose({ url }, `${secure} 200`, `${url} 301 ${secure}`)).toEqual([1, "exact"]);
  expect(await choose({ url, anyScheme: true }, `${secure} 200`, `${url} 301 ${secure}`)).toEqual([0, "exact"]);
  expect(await choose({ url: secure }, `${url} 301 ${secure}`)).toBeUndefined();
  expect(await choose({ url: secure }, `${url} 301 http://b.test/`)).toEqual([0, "scheme"]);
});

test("redirects that lead in a circle give way to a page, and are marked if there is none", async () => {
  const circle = [`${url} 302 ${secure}`, `${secure} 302 ${url}`];
  expect(await choose({ url }, `${url} 200`, ...circle)).toEqual([0, "exact"]);
  expect(await choose({ url }, ...circle)).toEqual([0, "circular"]);
  expect(await choose({ url }, `${url} 302 ${url}`)).toEqual([0, "circular"]);
});

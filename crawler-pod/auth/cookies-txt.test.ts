import { expect, test } from "vitest";
import { HostKeys } from "../storage/keys.ts";
import { CookieJars } from "./cookie-jars.ts";
import { StartCookies } from "./cookies-txt.ts";

const line = (...fields) => fields.join("\t");
const SESSION = line("#HttpOnly_.example.org", "TRUE", "/", "FALSE", 0, "session", "a b");
const FILE = [
  "# Netscape HTTP Cookie File",
  "",
  SESSION,
  line("www.example.org", "FALSE", "/docs", "TRUE", 4102444800, "own", "1"),
  "",
].join("\n");

function jarsWith(text, stored = new Map(), partitionBy = "Host") {
  const store = { get: (key) => stored.get(key), put: (key, value) => stored.set(key, structuredClone(value)) };
  return new CookieJars(store, new HostKeys(partitionBy), new StartCookies(text, "the file"));
}

test.each([
  ["as curl writes it", FILE],
  ["with Windows line ends and a byte order mark", `\uFEFF${FILE.replaceAll("\n", "\r\n")}`],
  ["in UTF-16", Buffer.from(`\uFEFF${FILE}`, "utf16le").toString()],
  ["with spaces for its tabs", FILE.replaceAll("\t", "  ")],
  ["with times in milliseconds", FILE.replace("4102444800", "4102444800000")],
  [
    "with fractions of seconds, and flags in lower case",
    FILE.replace("4102444800", "4102444800.25").replace(/TRUE|FALSE/g, (flag) => flag.toLowerCase()),
  ],
  ["with Chromium's own times", FILE.replace("4102444800", "15746918400000000")],
])("a file %s gives each cookie to its own hosts and paths", (_, text) => {
  for (const partitionBy of ["Host", "Domain"]) {
    const jars = jarsWith(text, new Map(), partitionBy);
    expect(jars.header("https://www.example.org/docs/a")).toBe("own=1; session=a b");
    for (const url of ["http://www.example.org/docs/a", "https://example.org/docs/a", "https://a.b.example.org/docs/"])
      expect(jars.header(url)).toBe("session=a b");
    expect(jars.header("https://notexample.org/")).toBeUndefined();
    expect(jars.forScripts("https://www.example.org/")).toEqual([
      expect.stringMatching(/^own=1;.* Path=\/docs; Secure$/),
    ]);
  }
});

test("a cookie may be for an address, have no value, or not be ASCII", () => {
  const jars = jarsWith(
    [
      line("127.0.0.1:8080", "FALSE", "/", "FALSE", "", "flag"),
      line("bücher.test", "FALSE", "/", "FALSE", 0, "n", "é"),
    ].join("\n"),
  );
  expect(jars.header("http://127.0.0.1:8080/")).toBe("flag=");
  expect(jars.header("http://xn--bcher-kva.test/")).toBe("n=\xc3\xa9");
});

test("a server can change or end a start cookie, and a new export replaces it", () => {
  const stored = new Map();
  const url = "http://example.org/";
  const set = (cookie) => jarsWith(SESSION, stored).take(url, { status: 200, headers: [["set-cookie", cookie]] });
  set("session=new; Domain=example.org");
  expect(jarsWith(SESSION, stored).header(url)).toBe("session=new");
  expect(jarsWith(SESSION.replace("a b", "fresh"), stored).header(url)).toBe("session=fresh");
  set("session=; Domain=example.org; Max-Age=0");
  expect(jarsWith(SESSION, stored).header(url)).toBeUndefined();
});

test("cookies that have expired are not sent, and are warned of", () => {
  const text = `${SESSION}\n${line("example.org", "FALSE", "/", "FALSE", 1e9, "old", "1")}`;
  expect(jarsWith(text).header("http://example.org/")).toBe("session=a b");
  expect(new StartCookies(text, "the file").warnings).toEqual([
    "the file: 1 of its 2 cookies have expired, of example.org",
  ]);
});

test.each([
  ['[{"name": "session", "value": "s3cret"}]', "the file: is JSON"],
  ["# Netscape HTTP Cookie File\n", "the file: holds no cookie"],
  [`${SESSION}\nsession=s3cret; other=1`, "the file, line 2: must have seven fields"],
  [line("a.test", "yes", "/", "FALSE", 0, "n", "s3cret"), "line 1: its second and fourth fields must be TRUE or FALSE"],
  [line("a.test", "TRUE", "/", "FALSE", "soon", "n", "s3cret"), "line 1: its fifth field is not a time"],
  [line("a test", "TRUE", "/", "FALSE", 0, "n", "s3cret"), "line 1: its first field is not a domain"],
  [line("a.test", "TRUE", "/", "FALSE", 0, "n", "s3cret; admin=1"), "line 1: its name or value holds a semicolon"],
])("a mistake is named without the cookie: %j", (text, message) => {
  expect(() => new StartCookies(text, "the file")).toThrow(message);
  expect(() => new StartCookies(text, "the file")).not.toThrow("s3cret");
});

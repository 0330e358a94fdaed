import { expect, test } from "vitest";
import { indexKey } from "./cdxj.ts";
import { postQuery, postUrl } from "./post-query.ts";

const [JSON_TYPE, FORM] = ["application/json", "application/x-www-form-urlencoded;charset=UTF-8"];
const PARTS = '--b\r\nContent-Disposition: form-data; name="a b"\r\n\r\n1\r\n2\r\n--b--\r\n';

// The keys are those that pywb gives.
test.each([
  [
    JSON_TYPE,
    '{"q":"Café au lait!","n":[1,2.5],"o":{"n":null,"e":""}}',
    "&e=&n=1&n.2_=2.5&n.3_=null&q=caf%c3%a9+au+lait!",
  ],
  [JSON_TYPE, "[1,2]", ""],
  [JSON_TYPE, "{broken", ""],
  [JSON_TYPE, "", ""],
  ["text/plain;charset=UTF-8", '{"on":true}', "&on=true"],
  ["text/plain", "hello", "&__wb_post_data=agvsbg8="],
  ["", "hello", "&__wb_post_data=agvsbg8="],
  [FORM, "q=a+b%2Bc&city=K%C3%B6ln&p=100%", "&city=k%c3%b6ln&p=100%25&q=a%20b+c"],
  [FORM, "t=one%0D%0Atwo+&u=x+", "&t=onetwo%20&u=x"],
  [FORM, "colour=%23fff&z=1", "&colour="],
  [FORM, "a=\xff", "&__wb_post_data=yt3/"],
  ["multipart/form-data; boundary=b", PARTS, "&a+b=1%0d%0a2"],
])("a POST of %s with %j has pywb's key", (type, text, rest) => {
  const body = Buffer.from(text, text.includes("\xff") ? "latin1" : "utf8");
  expect(indexKey(postUrl("http://a.test/x", postQuery(type, body)))).toBe(`test,a)/x?__wb_method=post${rest}`);
});

test("the body follows a query that the URL has", () => {
  expect(postUrl("http://a.test/x?v=1", "a=2")).toBe("http://a.test/x?v=1&__wb_method=POST&a=2");
});

test("a long or a deep body gives a short query, and none breaks an index line", () => {
  expect(Array.from(postQuery(FORM, Buffer.from(`a=${"😀".repeat(9000)}`)))).toHaveLength(4096);
  expect(postQuery(JSON_TYPE, Buffer.from(`{"a":${"[".repeat(30_000)}1${"]".repeat(30_000)}}`))).toBe("");
  for (const [type, text] of [
    [JSON_TYPE, '{"\\ud800 \\n":"\\u2028"}'],
    [FORM, "a=%00%0B+%E2%80%A8%FF"],
  ])
    expect(indexKey(postUrl("http://a.test/", postQuery(type, Buffer.from(text))))).toMatch(/^[!-~]+$/);
});

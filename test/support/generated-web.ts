import { setTimeout as sleep } from "node:timers/promises";
import { html, startWeb } from "./test-web.ts";

/** A seeded source of numbers in [0, 1). */
export function randomFrom(seed) {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/**
 * Hosts h0.test, h1.test… whose pages form one tree that crosses hosts at every step, so that a single lost link
 * loses pages. Each page also links to a few that are already known. With `newHostEvery`, some pages are on hosts of their
 * own, so that names are looked up to the end. `trouble(request)` may give a reply in place of a page. A page
 * that `isScripted` gets its links only by a script, from two other hosts in turn: with
 * `posts`, from the first by a POST.
 */
export async function startGeneratedWeb({
  hosts,
  pages,
  delayMs = 0,
  newHostEvery,
  isScripted = () => false,
  posts,
  trouble,
  ...options
}) {
  const hostOf = (page) => `h${page % newHostEvery === 0 ? page : page % hosts}.test`;
  const nameOf = (page) => `${hostOf(page)}/p${page}`;
  const stepsOf = (page) => ["q", "r"].map((step, n) => web.url(`h${(page + n + 1) % hosts}.test/${step}${page}`));
  const web = await startWeb(async (request) => {
    const { path } = request;
    const instead = trouble?.(request);
    if (instead) return instead;
    if (!/^\/[pqr]\d/.test(path)) return { status: 404 };
    const page = Number(path.slice(2));
    const targets = [3 * page + 1, 3 * page + 2, 3 * page + 3, 0, page >> 1].filter((next) => next < pages);
    if (web.delayMs) await sleep(web.delayMs);
    const links = targets.map((next) => `<a href="${web.url(nameOf(next))}">x</a>`).join("");
    // Reversed, so that no extractor finds them.
    const hidden = (text) => [...text].reverse().join("");
    const headers = { "content-type": "text/plain", "access-control-allow-origin": "*" };
    if (path.startsWith("/q")) return { headers, body: hidden(stepsOf(page)[1]) };
    if (path.startsWith("/r")) return { headers, body: hidden(links) };
    if (!isScripted(page)) return html(`<h1>${page}</h1>${links}`);
    return html(`<h1>${page}</h1><script>
      const shown = (text) => [...text].reverse().join("");
      const get = async (url, options) => shown(await (await fetch(url, options)).text());
      get(shown("${hidden(stepsOf(page)[0])}"), ${JSON.stringify(posts ? { method: "POST", body: `page ${page}` } : {})})
        .then(get)
        .then((links) => (document.body.innerHTML = links));
    </script>`);
  }, options);
  // The links back make some hop paths long, and which ones depends on the order of the crawl.
  web.settings.scope = { maxHops: 1000 };
  // Its hosts stand for as many servers.
  web.settings.politeness.perAddress = 0;
  const hostNames = [...new Set(Array.from({ length: pages }, (_, page) => hostOf(page)))];
  const expected = [
    ...Array.from({ length: pages }, (_, page) => web.url(nameOf(page))),
    ...Array.from({ length: pages }, (_, page) => (isScripted(page) ? stepsOf(page) : [])).flat(),
    ...hostNames.flatMap((host) => [`dns:${host}`, web.url(`${host}/robots.txt`), web.url(`${host}/favicon.ico`)]),
  ];
  return Object.assign(web, { delayMs, seeds: [web.url(nameOf(0)), "+http://(test,"], expected: expected.sort() });
}

// Reads the document as its scripts have left it.

const MAX_HTML_LENGTH = 8 << 20;
const MAX_TEXT_LENGTH = 1 << 20;
const MAX_LINKS = 20_000;
const MAX_RESOURCES = 2000;

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its element
const { attachShadow } = Element.prototype;
Element.prototype.attachShadow = function (options) {
  const root = attachShadow.call(this, options);
  trawl.shadowRoots.push(root);
  return root;
};

trawl.all = <T extends Element>(selector: string) =>
  [document, ...trawl.shadowRoots].flatMap((root) => [...root.querySelectorAll<T>(selector)]);

/** A long list may drop the rows that have been scrolled past. */
trawl.noteLinks = () => {
  for (const { href } of trawl.all<HTMLAnchorElement>("a[href]"))
    if (trawl.links.size < MAX_LINKS && typeof href === "string") trawl.links.add(href.replace(/#(?![!/]).*/s, ""));
};

const resources = new Set<string>();

function noteResources(entries: PerformanceEntry[]): void {
  for (const { name } of entries) if (resources.size < MAX_RESOURCES) resources.add(name);
}

const loading = new PerformanceObserver((entries) => noteResources(entries.getEntries()));
loading.observe({ type: "resource" });

trawl.read = (withText) => {
  noteResources(loading.takeRecords());
  const html = document.documentElement.getHTML({ shadowRoots: trawl.shadowRoots, serializableShadowRoots: true });
  const routes = trawl.all<HTMLAnchorElement>('a[href*="#/"], a[href*="#!"]').map(({ href }) => href);
  return {
    base: document.baseURI,
    html: html.slice(0, MAX_HTML_LENGTH),
    links: [...new Set([...trawl.links, ...routes])].filter((url) => typeof url === "string").slice(0, MAX_LINKS),
    resources: [...resources],
    redirect: trawl.redirect,
    hasRouter: trawl.hasRouter ?? window.onpopstate !== null,
    blocked: html.length > MAX_HTML_LENGTH ? { ...trawl.blocked, extractTrunc: 1 } : trawl.blocked,
    text: withText ? document.documentElement.innerText.slice(0, MAX_TEXT_LENGTH) : undefined,
  };
};

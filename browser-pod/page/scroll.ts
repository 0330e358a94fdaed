// Scrolls to whatever the page watches for. A page that watches for nothing is not scrolled, which saves its frames.

/** In one call, so that the caller can let the requests catch up. */
const STEPS = 12;
const STEP_MS = 40;

/** Elements that an IntersectionObserver waits to see. */
const unseen = new Set<Element>();
/** What has a listener for scrolling, with how far it has been scrolled. */
const scrolled = new Map<Element | Document, number>();

/* eslint-disable @typescript-eslint/unbound-method -- they are called with their objects */
const { observe, unobserve } = IntersectionObserver.prototype;
const { addEventListener: listen } = EventTarget.prototype;
/* eslint-enable @typescript-eslint/unbound-method */

IntersectionObserver.prototype.observe = function (element) {
  observe.call(this, element);
  unseen.add(element);
};
IntersectionObserver.prototype.unobserve = function (element) {
  unobserve.call(this, element);
  unseen.delete(element);
};
EventTarget.prototype.addEventListener = function (this: EventTarget | undefined, ...args) {
  if (args[0] === "scroll" || args[0] === "scrollend") {
    const target = this instanceof Element ? this : document;
    if (!scrolled.has(target)) scrolled.set(target, 0);
  }
  if (args[0] === "popstate") trawl.hasRouter = true;
  listen.apply(this ?? window, args);
};

let changed = false;
const changes = new MutationObserver(() => (changed = true));

function isInView(element: Element): boolean {
  const { top, bottom, left, right } = element.getBoundingClientRect();
  return bottom >= 0 && top < innerHeight && right >= 0 && left < innerWidth;
}

function stepToUnseen(): boolean {
  for (const element of unseen) {
    unseen.delete(element);
    if (!element.isConnected || element.getClientRects().length === 0) continue;
    const before = element.getBoundingClientRect();
    element.scrollIntoView({ behavior: "instant", block: isInView(element) ? "nearest" : "start", inline: "nearest" });
    const after = element.getBoundingClientRect();
    if (before.top !== after.top || before.left !== after.left) return true;
  }
  return false;
}

function stepDown(): boolean {
  for (const [target, reached] of scrolled) {
    const box = target instanceof Element ? target : document.scrollingElement;
    const end = box ? box.scrollHeight - box.clientHeight : 0;
    if (!box || box.clientHeight === 0 || reached >= end) continue;
    const next = Math.min(end, reached + box.clientHeight);
    scrolled.set(target, next);
    box.scrollTo({ top: next, behavior: "instant" });
    return true;
  }
  return false;
}

/** The end of a list that has grown is watched by the same element as before, which has moved on. */
function followGrowth(): void {
  const box = document.scrollingElement;
  if (!box || !changed || scrolled.has(document)) return;
  scrolled.set(document, box.scrollTop);
}

trawl.scrollOn = async () => {
  changes.observe(document, { childList: true, subtree: true });
  if (window.onscroll ?? document.onscroll) scrolled.set(document, scrolled.get(document) ?? 0);
  for (const element of trawl.all("[onscroll]")) scrolled.set(element, scrolled.get(element) ?? 0);
  for (const element of trawl.all("[loading=lazy i]")) element.setAttribute("loading", "eager");
  let steps = 0;
  for (; steps < STEPS; steps++) {
    followGrowth();
    if (changed) trawl.noteLinks();
    changed = false;
    if (!stepToUnseen() && !stepDown()) break;
    await trawl.idle();
    await trawl.sleep(STEP_MS);
  }
  return steps > 0;
};

// Scrolls to whatever the page watches for. A page that watches for nothing is not scrolled, which saves its frames.

/** In one call, so that the caller can let the requests catch up. */
const STEPS = 12;
const STEP_MS = 40;
const MAX_FOLLOWED = 100;
/** What a step takes on the page's clock, since listeners pass over events that come too fast. */
const STEP_ON_CLOCK_MS = 250;
/** Others wait until scrolling has stopped for a moment. */
const LONGEST_DEBOUNCE_MS = 300;

/** Elements that an IntersectionObserver watches, and those of them that have not been scrolled to. */
const observed = new Set<Element>();
const unseen = new Set<Element>();
/** A listener hears the scrolling of any element. */
let capturesScrolling = false;
/** What has a listener for scrolling, with how far it has been scrolled. */
const scrolled = new Map<Element | Document, number>();

/* eslint-disable @typescript-eslint/unbound-method -- they are called with their objects */
const { observe, unobserve } = IntersectionObserver.prototype;
const { addEventListener: listen } = EventTarget.prototype;
/* eslint-enable @typescript-eslint/unbound-method */

IntersectionObserver.prototype.observe = function (element) {
  observe.call(this, element);
  observed.add(element);
  unseen.add(element);
};
IntersectionObserver.prototype.unobserve = function (element) {
  unobserve.call(this, element);
  observed.delete(element);
  unseen.delete(element);
};
EventTarget.prototype.addEventListener = function (this: EventTarget | undefined, ...args) {
  if (args[0] === "scroll" || args[0] === "scrollend") {
    const target = this instanceof Element ? this : document;
    if (!scrolled.has(target)) scrolled.set(target, 0);
    capturesScrolling ||= Boolean(args[2] instanceof Object ? args[2].capture : args[2]);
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

function scrollingParentOf(element: Element): Element | Document {
  let parent = element.parentElement;
  while (parent && !scrolls(parent)) parent = parent.parentElement;
  return parent ?? document;
}

function scrolls(element: Element): boolean {
  const { scrollHeight, clientHeight } = element;
  return scrollHeight > clientHeight && /auto|scroll/.test(getComputedStyle(element).overflowY);
}

/** The end of a list that has grown is watched by the same element as before, which has moved on. */
function followGrowth(): void {
  if (!scrolled.has(document)) scrolled.set(document, document.scrollingElement?.scrollTop ?? 0);
  for (const element of [...observed].slice(-MAX_FOLLOWED)) {
    const box = scrollingParentOf(element);
    if (box instanceof Element && !scrolled.has(box)) scrolled.set(box, box.scrollTop);
  }
}

function findScrolled(): void {
  const boxes = [...trawl.all("[onscroll]"), ...(capturesScrolling ? trawl.all("body *").filter(scrolls) : [])];
  for (const box of (window.onscroll ?? document.onscroll) ? [document, ...boxes] : boxes)
    if (!scrolled.has(box)) scrolled.set(box, 0);
}

trawl.scrollOn = async () => {
  changes.observe(document, { childList: true, subtree: true });
  findScrolled();
  for (const element of trawl.all("[loading=lazy i]")) element.setAttribute("loading", "eager");
  let steps = 0;
  for (; steps < STEPS; steps++) {
    if (changed) {
      followGrowth();
      trawl.noteLinks();
    }
    changed = false;
    if (!stepToUnseen() && !stepDown()) break;
    trawl.advanceClock(STEP_ON_CLOCK_MS);
    await trawl.sleep(STEP_MS + (await trawl.timersOf(() => trawl.idle(), LONGEST_DEBOUNCE_MS)));
  }
  return steps > 0;
};

// Keeps the page from being painted, unless it waits for that.

const unpainted = new CSSStyleSheet();
unpainted.replaceSync(":root { opacity: 0 !important }");
if (window === top) document.adoptedStyleSheets.push(unpainted);
trawl.paint = () => unpainted.replaceSync("");

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its observer
const { observe } = PerformanceObserver.prototype;
PerformanceObserver.prototype.observe = function (options) {
  observe.call(this, options);
  if (/paint|element/.test(String(options?.type ?? options?.entryTypes))) trawl.paint();
};

// Keeps the page where it is, and notes where it wanted to go. The shard and the browser's flags do not rely on this.

const MAX_LINKS = 1000;

function count(what: string): void {
  trawl.blocked[what] = (trawl.blocked[what] ?? 0) + 1;
}

function noteLink(url: string | URL | undefined): void {
  const whole = url ? URL.parse(url, document.baseURI) : null;
  if (whole && trawl.links.size < MAX_LINKS) trawl.links.add(whole.href);
}

function dialog<T>(answer: T): () => T {
  return () => {
    count("dialogs");
    return answer;
  };
}

window.alert = dialog(undefined);
window.print = dialog(undefined);
window.confirm = dialog(false);
window.prompt = dialog(null);
window.open = (url) => {
  count("windows");
  noteLink(url);
  return null;
};

HTMLFormElement.prototype.submit = () => count("forms");
addEventListener(
  "submit",
  (event) => {
    count("forms");
    event.preventDefault();
  },
  true,
);

navigation.addEventListener("navigate", (event) => {
  const { url, sameDocument } = event.destination;
  if (sameDocument) return event.navigationType === "replace" ? undefined : noteLink(url);
  if (window !== top) return;
  event.preventDefault();
  if (event.navigationType === "reload") count("reloads");
  if (trawl.acting || trawl.redirect !== undefined || event.downloadRequest !== null) noteLink(url);
  else trawl.redirect = url;
});

// No navigate event can stop a step back out of the document.
for (const step of ["go", "back", "forward"] as const) History.prototype[step] = () => count("reloads");

trawl.goTo = (route) => {
  if (window !== top) return;
  history.pushState(null, "", route);
  dispatchEvent(new PopStateEvent("popstate", { state: null }));
};

trawl.beginActing = () => {
  trawl.acting = true;
};

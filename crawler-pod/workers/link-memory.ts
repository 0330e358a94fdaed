import { MAX_URL_LENGTH } from "../../crds/values/seeds.ts";
import { RecentSet } from "../limits/recent-set.ts";
import { type Destination, type Hop, passedOnKey } from "../uri/crawl-uri.ts";
import { plainUrl, type Resolved, resolveLink } from "../uri/resolve-link.ts";
import { originOf } from "../uri/url-parts.ts";

const MAX_RESOLVED = 20_000;
const MAX_REFERENCE = 300;
/** References that mean the same from every page of a folder, in any encoding. */
const PLAIN_REFERENCE = /^(?:https?:\/\/)?[\w/.][!-9;-~]*$/;
/** Such a name needs no parser: it is added to its folder's URL as it is. */
const FOLDER_AND_NAME = /^([^?#]*\/)?([\w-][\w.-]*)#?$/;

/** A copy that does not keep the whole page alive, as a slice of it would. */
function detached(text: string): string {
  return Buffer.from(text, "latin1").toString("latin1");
}

/** What one thread remembers of the links that it has read under one revision. Most links of a site are repeats. */
export class LinkMemory {
  /** URLs that it has given to the crawl, and that the seen set would only turn away again. */
  private readonly given = new RecentSet(4 << 20);
  /** URLs to which no link is in scope, with the number of seeds' moves that the scope had then. */
  private readonly outside = { urls: new RecentSet(1 << 20), moves: 0 };
  private readonly byFolder = new Map<string, Map<string, Resolved>>();
  private readonly offered = new Map<number, string[]>();
  private size = 0;

  /** A redirect is an exception to the seen set. */
  hasGiven(url: string, hop: Hop): boolean {
    return hop !== "R" && this.given.has(url);
  }

  hasGivenProvisionally(url: string, expects: Destination | undefined, isGuess: boolean): boolean {
    return (isGuess || expects !== undefined) && this.given.has(passedOnKey({ url, expects, tentative: isGuess }));
  }

  /** A seed that moves brings more into scope. */
  urlsOutside(moves: number): RecentSet {
    const { urls } = this.outside;
    if (moves !== this.outside.moves) urls.clear();
    this.outside.moves = moves;
    return urls;
  }

  /** A task's URLs count as given only once it is recorded, or a commit could hold a page without its links. */
  offer(task: number, urls: string[]): void {
    this.offered.set(task, urls);
  }

  /** Every task but these has been recorded. */
  confirm(unanswered: number[]): void {
    for (const [task, urls] of this.offered) {
      if (unanswered.includes(task)) continue;
      for (const url of urls) this.given.add(url);
      this.offered.delete(task);
    }
  }

  /** Gives what `resolveLink` does, for the references of one base. */
  resolver(base: string, encoding: string | undefined): (reference: string) => Resolved {
    if (this.size > MAX_RESOLVED) {
      this.byFolder.clear();
      this.size = 0;
    }
    const [path = ""] = base.split(/[?#]/, 1);
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    const known = this.byFolder.get(folder) ?? new Map<string, Resolved>();
    if (known.size === 0) this.size++;
    this.byFolder.set(folder, known);
    const origin = originOf(base);
    const inKnownFolder = (reference: string): Resolved | undefined => {
      const [, folder, name] = FOLDER_AND_NAME.exec(reference) ?? [];
      const url = name && resolve(folder ?? "./").url;
      return url && url.length + name.length <= MAX_URL_LENGTH ? { url: url + name } : undefined;
    };
    const resolve = (reference: string): Resolved => {
      const plain = plainUrl(reference, origin);
      if (plain) return { url: plain };
      const found = known.get(reference);
      if (found) return found;
      if (reference.length > MAX_REFERENCE || !PLAIN_REFERENCE.test(reference) || this.size++ > MAX_RESOLVED)
        return resolveLink(reference, base, encoding);
      // A URL that needs no change is the very string that was given.
      const own = detached(reference);
      const resolved = inKnownFolder(own) ?? resolveLink(own, base, encoding);
      known.set(own, resolved);
      return resolved;
    };
    return resolve;
  }
}

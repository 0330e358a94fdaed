// The files of this folder run in each frame, before its own scripts. They import nothing, and share this object.

interface TrawlInPage {
  /** When the page was archived. */
  time: number;
  /** How often it has done what is kept from it, by the name that render.log has for that. */
  blocked: Record<string, number>;
  links: Set<string>;
  redirect?: string;
  /** It listens for changes of its address, and so can show routes that its server does not have. */
  hasRouter?: boolean;
  /** Behaviours have begun, so where the page goes from now on is a link and no redirect. */
  acting: boolean;
  shadowRoots: ShadowRoot[];

  /** Waits without the page's clock. */
  sleep(ms: number): Promise<void>;
  advanceClock(ms: number): void;
  /** The longest delay among the timers that the page starts meanwhile, up to a limit. */
  timersOf(action: () => Promise<unknown>, longestMs: number): Promise<number>;
  /** Resolves when the page has nothing to do. Says whether it has a timer that is worth waiting for. */
  idle(): Promise<boolean>;
  /** In the document and in its shadow roots. */
  all<T extends Element>(selector: string): T[];
  noteLinks(): void;
  /** Painting is most of a render's cost, and only a screenshot needs it. */
  paint(): void;
  beginActing(): void;
  goTo(route: string): void;
  answerConsent(answer: "Accept" | "Reject"): boolean;
  startMedia(): void;
  /** Says whether it has scrolled to anything new. */
  scrollOn(): Promise<boolean>;
  read(withText: boolean): object;
}

declare const trawl: TrawlInPage;

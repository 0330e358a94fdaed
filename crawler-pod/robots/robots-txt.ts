type Pattern = [pattern: string, allow: boolean];

/** What a robots.txt says to one agent. */
export interface AgentRules {
  /** As the file spells it. */
  name: string;
  /** Places in `groups`. */
  groups: number[];
  crawlDelayMs?: number;
}

/** A whole robots.txt, so that a change of policy needs no new fetch. Stored in the frontier as it is. */
export interface RobotsRules {
  /** Each has its patterns in the order of `precedence`, so that the first match decides. */
  groups: Pattern[][];
  agents: AgentRules[];
}

export const ALLOW_ALL: RobotsRules = { groups: [], agents: [] };

/** The least that RFC 9309 requires a crawler to read. */
export const MAX_ROBOTS_BYTES = 500 * 1024;

/** Gives a path one spelling: unreserved characters plain, and those that a URL cannot hold escaped in upper case. */
function normalize(path: string): string {
  return path.replace(/%[\da-f]{2}|[^!-~]|["'<>^`{|}]/gi, (match) => {
    const code = match.length === 3 ? Number.parseInt(match.slice(1), 16) : match.charCodeAt(0);
    const char = String.fromCharCode(code);
    return /[\w.~-]/.test(char) ? char : `%${code.toString(16).toUpperCase().padStart(2, "0")}`;
  });
}

function* records(bytes: Uint8Array): Generator<[key: string, value: string]> {
  const text = Buffer.from(bytes.subarray(0, MAX_ROBOTS_BYTES)).toString("latin1");
  const lines = text.replace(/^\xef(\xbb\xbf?)?/, "").split(/\r\n|\r|\n/);
  // A line that the limit cut could forbid more than it was meant to.
  if (bytes.length > MAX_ROBOTS_BYTES) lines.pop();
  for (const line of lines) {
    const [, key, value = ""] = /^[ \t]*([a-z-]+)(?:[ \t]*:|[ \t])[ \t]*([^#]*)/i.exec(line) ?? [];
    // Not trim(), which would take the byte A0 off the end of a UTF-8 character.
    let end = value.length;
    while (value[end - 1] === " " || value[end - 1] === "\t") end--;
    if (key) yield [key.toLowerCase(), value.slice(0, end)];
  }
}

/** The longest first, and Allow before Disallow. */
function precedence([a, allowA]: Pattern, [b, allowB]: Pattern): number {
  return b.length - a.length || Number(allowB) - Number(allowA);
}

export function parseRobots(bytes: Uint8Array): { rules: RobotsRules; sitemaps: string[] } {
  const groups: Pattern[][] = [];
  const sitemaps: string[] = [];
  const agents = new Map<string, AgentRules>();
  let withoutDelay: AgentRules[] = [];
  let groupHasRules = true;
  for (const [key, value] of records(bytes)) {
    if (key === "user-agent") {
      if (groupHasRules) {
        groups.push([]);
        withoutDelay = [];
        groupHasRules = false;
      }
      const name = /^(\*(?=\s|$)|[a-z_-]{1,64}(?![a-z_-]))/i.exec(value)?.[0];
      if (name === undefined) continue;
      const agent = agents.get(name.toLowerCase()) ?? { name, groups: [] };
      agents.set(name.toLowerCase(), agent);
      if (agent.groups.at(-1) !== groups.length - 1) agent.groups.push(groups.length - 1);
      withoutDelay.push(agent);
    } else if (key === "allow" || key === "disallow") {
      groupHasRules = true;
      if (value) groups.at(-1)?.push([normalize(value), key === "allow"]);
    } else if (key === "crawl-delay" && /^\d{1,9}(\.\d+)?$/.test(value)) {
      for (const agent of withoutDelay.splice(0)) agent.crawlDelayMs = Math.round(Number(value) * 1000);
    } else if (key === "sitemap" && value) sitemaps.push(Buffer.from(value, "latin1").toString());
  }
  return { rules: { groups: groups.map((group) => group.sort(precedence)), agents: [...agents.values()] }, sitemaps };
}

/** The rules for a name, or failing that for `*`. */
export function rulesFor({ agents }: RobotsRules, name: string): AgentRules {
  const named = (wanted: string): AgentRules | undefined =>
    agents.find((agent) => agent.name.length === wanted.length && agent.name.toLowerCase() === wanted);
  return { groups: [], ...(named(name.toLowerCase()) ?? named("*")), name };
}

/** Takes each piece between the stars at its first place, which never needs to backtrack. */
function matches(pattern: string, target: string): boolean {
  const anchored = pattern.endsWith("$");
  if (!pattern.includes("*")) return anchored ? target === pattern.slice(0, -1) : target.startsWith(pattern);
  const [first = "", ...pieces] = (anchored ? pattern.slice(0, -1) : pattern).split("*");
  if (!target.startsWith(first)) return false;
  const last = anchored ? (pieces.pop() ?? "") : "";
  let position = first.length;
  for (const piece of pieces) {
    const found = target.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return target.endsWith(last) && target.length - last.length >= position;
}

/** The first of the agents that may fetch `target`, a URL's path and query. No group is matched twice. */
export function firstAllowed({ groups }: RobotsRules, agents: AgentRules[], target: string): AgentRules | undefined {
  const normal = groups.length > 0 ? normalize(target) : "";
  const found: Pattern[] = [];
  const matchIn = (group: number): Pattern =>
    (found[group] ??= groups[group]?.find(([pattern]) => matches(pattern, normal)) ?? ["", true]);
  return agents.find((agent) => agent.groups.map(matchIn).sort(precedence)[0]?.[1] ?? true);
}

/** What a robots.txt says to one agent. Stored in the frontier as it is. */
export interface RobotsRules {
  /** Patterns, longest first and Allow before Disallow, so that the first match decides. */
  patterns: [pattern: string, allow: boolean][];
  crawlDelayMs?: number;
}

export const ALLOW_ALL: RobotsRules = { patterns: [] };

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

/** The rules of the groups that name the agent, or failing that of the groups for `*`. */
export function parseRobots(bytes: Uint8Array, agent: string): RobotsRules {
  const own: RobotsRules = { patterns: [] };
  const general: RobotsRules = { patterns: [] };
  let named = false;
  let group = new Set<RobotsRules>();
  let groupHasRules = false;
  for (const [key, value] of records(bytes)) {
    if (key === "user-agent") {
      if (groupHasRules) [group, groupHasRules] = [new Set(), false];
      if (/^\*(\s|$)/.test(value)) group.add(general);
      if (/^[a-z_-]*/i.exec(value)?.[0].toLowerCase() === agent.toLowerCase()) named = group.add(own).has(own);
    } else if (key === "allow" || key === "disallow") {
      groupHasRules = true;
      if (value) for (const rules of group) rules.patterns.push([normalize(value), key === "allow"]);
    } else if (key === "crawl-delay" && /^\d{1,9}(\.\d+)?$/.test(value)) {
      for (const rules of group) rules.crawlDelayMs = Math.round(Number(value) * 1000);
    }
  }
  const rules = named ? own : general;
  rules.patterns.sort(([a, allowA], [b, allowB]) => b.length - a.length || Number(allowB) - Number(allowA));
  return rules;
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

/** `target` is a URL's path and query. */
export function robotsAllow(rules: RobotsRules, target: string): boolean {
  if (rules.patterns.length === 0) return true;
  const normal = normalize(target);
  return rules.patterns.find(([pattern]) => matches(pattern, normal))?.[1] ?? true;
}

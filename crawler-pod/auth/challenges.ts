/** One way in which a server will accept a login. Its scheme and its parameters' names are in lower case. */
export interface Challenge {
  scheme: string;
  parameters: Map<string, string>;
}

const PART = /([\w!#$%&'*+.^`|~-]+)(?:[ \t]{0,8}=[ \t]{0,8}(?:"((?:[^"\\]|\\.)*)"?|([^\s,]*)))?/gs;
const MAX_LENGTH = 16 << 10;

/** Reads WWW-Authenticate, in which commas part both the challenges and their parameters. */
export function parseChallenges(header: string): Challenge[] {
  const challenges: Challenge[] = [];
  for (const [, name = "", quoted, plain] of header.slice(0, MAX_LENGTH).matchAll(PART)) {
    const value = quoted?.replace(/\\(.)/gs, "$1") ?? plain;
    // What is read here is sent back in a header.
    if (value !== undefined) challenges.at(-1)?.parameters.set(name.toLowerCase(), value.replace(/[\0-\x1f\x7f]/g, ""));
    else challenges.push({ scheme: name.toLowerCase(), parameters: new Map() });
  }
  return challenges;
}

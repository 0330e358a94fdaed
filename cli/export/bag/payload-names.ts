/**
 * RFC 8493 has a manifest escape these as %25, %0A and %0D. The Library of Congress's bagit does not undo %25, and it
 * also breaks lines at U+2028 and drops a final space. So no manifest could name such a file to every reader.
 */
const UNLISTABLE = /[%^\p{Cc}\u2028\u2029]|\s$/gu;

/** A file's path in a bag. A percent sign becomes ^, which no mirror's name has. */
export function payloadPath(path: string): string {
  const escape = (char: string): string => Buffer.from(char).toString("hex").toUpperCase().replace(/../g, "^$&");
  // Twice, so that a ^ of its own is not taken for a percent sign.
  return path.replace(UNLISTABLE, (char) => (char === "%" ? "^" : `^${escape(char)}`));
}

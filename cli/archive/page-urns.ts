// The records that a render adds are no downloads. Each is named after its page, with the route if that has one.

const PAGE_URN = /^urn:(pageinfo|view|text):https?:/;

export function isPageUrn(url: string): boolean {
  return PAGE_URN.test(url);
}

export function screenshotUrn(page: string): string {
  return `urn:view:${page}`;
}

// Twenty patterns of the kinds that curators write. Each is asked about every new link, and none rejects a document.
const UNWANTED = [
  String.raw`.*/calendar/\d{4}/\d{2}(/\d{2})?/?`,
  String.raw`(?i).*/(log-?(in|out)|sign-?(in|up|out))(\.php|\.aspx?)?(\?.*)?`,
  String.raw`(?i).*[?&;](jsessionid|phpsessid|sid)=[0-9a-f]{32}.*`,
  String.raw`.*[?&](sort|order|orderby|dir)=.*`,
  String.raw`.*[?&]replytocom=\d+.*`,
  String.raw`.*/wp-(admin|json)/.*`,
  String.raw`.*/(cart|checkout|basket|wishlist)/.*`,
  String.raw`(?i).*\.(exe|dmg|iso|msi|rar)$`,
  String.raw`https?://([a-z0-9-]+\.)*(facebook|twitter|linkedin|pinterest)\.com/.*`,
  String.raw`https?://([^/]+\.)?doubleclick\.net(/.*)?`,
  String.raw`.*index\.php\?.*title=Special:.*`,
  String.raw`.*\?.*action=(edit|history|raw).*`,
  String.raw`.*\?(.*&){8,}.*`,
  String.raw`^.*(/misc|/sites|/all|/themes|/modules){3}.*$`,
  String.raw`.*/page/\d{4,}/?`,
  String.raw`.*/(?!ajax/)[^/]+/feed/?`,
  String.raw`.*\bprint=(1|true|yes)\b.*`,
  String.raw`.*/tag/[^/]+/tag/.*`,
  String.raw`.{600,}`,
];

export const SCOPE_RULES = [
  { decision: "Reject" as const, not: true, uriMatches: String.raw`(dns:|https?://)\w+\.test(/.*)?` },
  ...UNWANTED.map((uriMatches) => ({ decision: "Reject" as const, uriMatches })),
];

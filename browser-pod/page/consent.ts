// Finds a consent banner's button: by the names that the common consent tools give theirs, or else by its words.

const KNOWN = {
  Accept: [
    "#onetrust-accept-btn-handler",
    "#CybotCookiebotDialogBodyLevelButtonLevelOptinAllowAll",
    "#didomi-notice-agree-button",
    "[data-testid=uc-accept-all-button]",
    ".fc-cta-consent",
    ".cky-btn-accept",
    ".cmplz-accept",
  ],
  Reject: [
    "#onetrust-reject-all-handler",
    "#CybotCookiebotDialogBodyButtonDecline",
    "#didomi-notice-disagree-button",
    "[data-testid=uc-deny-all-button]",
    ".fc-cta-do-not-consent",
    ".cky-btn-reject",
    ".cmplz-deny",
  ],
};

const WORDS = {
  Accept:
    /^(ok|got it)$|accept|agree|allow|akzeptier|zustimm|einverstanden|acept|accett|aceit|akkoord|godkänn|godta|tillad|hyväksy|akcept|zgadzam/i,
  Reject:
    /reject|decline|deny|disagree|refus|do not|don't|necessary|essential|ablehn|notwendig|rechaz|rifiut|rejeit|weiger|avvis|avböj|afvis|nödvändig|hylkää|odrzu|sans accepter/i,
};

const ABOUT_CONSENT = /cookie|consent|gdpr|kakor|eväste|informasjonskaps/i;
const MAX_LABEL_LENGTH = 50;
/** More text than this around a button is the page, and not a banner. */
const MAX_BANNER_LENGTH = 3000;

function isInBanner(button: Element): boolean {
  for (let box = button.parentElement; box && box !== document.body; box = box.parentElement) {
    if (box.textContent.length > MAX_BANNER_LENGTH) return false;
    if (ABOUT_CONSENT.test(`${box.id} ${box.getAttribute("class")}`)) return true;
    const floats = box.matches("dialog, [role$=dialog]") || /fixed|sticky/.test(getComputedStyle(box).position);
    if (floats) return ABOUT_CONSENT.test(box.textContent);
  }
  return false;
}

function says(button: HTMLElement, answer: "Accept" | "Reject"): boolean {
  const label = (button instanceof HTMLInputElement ? button.value : button.textContent).trim();
  if (label.length > MAX_LABEL_LENGTH || !WORDS[answer].test(label)) return false;
  // As in "Accept only necessary cookies".
  return answer === "Reject" || !WORDS.Reject.test(label);
}

trawl.answerConsent = (answer) => {
  const shown = (selector: string): HTMLElement[] =>
    trawl.all<HTMLElement>(selector).filter((element) => element.getClientRects().length > 0);
  const button =
    shown(KNOWN[answer].join())[0] ??
    shown("button, [role=button], input[type=button], a").find((one) => says(one, answer) && isInBanner(one));
  button?.click();
  return button !== undefined;
};

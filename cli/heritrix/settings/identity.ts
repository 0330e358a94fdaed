// Who crawls, and for whom.
import { InputError } from "../../../crds/values/input-error.ts";
import { placeholderAdvice } from "../model/module.ts";
import { harmless, optional, passedOver, text, to, type Translator, type Translators } from "./translators.ts";

const CONTACT = /@OPERATOR_CONTACT_URL@|PROJECT_URL_HERE|https?:\/\/[^\s;)]+|(?<=\+)\$\{.*?\}/;

const BROWSER = /^(Mozilla|MSIE|Trident|AppleWebKit|KHTML|Gecko|Chrom\w+|Safari|Firefox|Edge?|Version|Mobile|Opera)$/i;
const CRAWLER = /bot|crawl|spider|harvest|archiv|heritrix/i;

/** The products in a User-Agent that are no browser's, each as far as robots.txt can name it. */
function crawlerNames(form: string): string[] {
  const words = form
    .replace(/\+?\{contactUrl\}|https?:\/\/\S+|\S+@\S+\.\w+/g, "")
    .matchAll(/(^|compatible; *)?(?<![\w./@-])([A-Za-z][\w.-]*)(\/)?/g);
  const products = [...words].filter(
    ([, leads, word = "", slash]) => leads !== undefined || slash !== undefined || CRAWLER.test(word),
  );
  const names = products.map(([, , word = ""]) => word.replace(/[^A-Za-z_-].*/, ""));
  return [...new Set(names.filter((name) => !BROWSER.test(name)))];
}

/** The name stays, since sites' robots.txt files may speak to it. */
const userAgent: Translator = (module, key, translation) => {
  const written = module.peekText(key) ?? "";
  const [contact] = /@OPERATOR_CONTACT_URL@|(?<=\+)https?:\/\/[^\s;)]+/.exec(written) ?? CONTACT.exec(written) ?? [];
  const form = contact ? written.replace(contact, "{contactUrl}") : `${written} (+{contactUrl})`;
  const advice = placeholderAdvice(form);
  if (advice) throw new InputError(advice);
  translation.set("identity.userAgent", form.replace("@VERSION@", "{version}"));
  const names = crawlerNames(form);
  if (names[0]) translation.set("identity.agent", names[0]);
  if (contact?.startsWith("http")) translation.set("identity.contactUrl", contact);
  if (!contact) throw new InputError("it has no contact URL, so one is added. Check identity.userAgent");
  if (names.length !== 1)
    throw new InputError(
      "Trawl looks for one name in robots.txt, and Heritrix for any part of this. Set identity.agent",
    );
};

/** Heritrix 3's default job has this where an override is to give the value. */
function unlessUnset(translator: Translator): Translator {
  return (module, key, translation) => {
    if (!/^\[(see override above|overridden)\]$/i.test(module.peekText(key) ?? ""))
      translator(module, key, translation);
  };
}

export const IDENTITY: Translators = {
  "name jobname": passedOver,
  description: unlessUnset(
    optional((module, key, { job }) => {
      job.description = text(module, key).slice(0, 2048);
    }),
  ),
  // A job that lacks one of these two does not start.
  operatorcontacturl: optional(to("identity.contactUrl", text)),
  "from operatorfrom": optional(to("identity.from", text)),
  "useragent useragenttemplate": userAgent,
  operator: unlessUnset(to("identity.operator", text)),
  organization: unlessUnset(to("identity.organization", text)),
  audience: unlessUnset(to("identity.audience", text)),
  date: harmless("an archive file has the date on which it was written"),
};

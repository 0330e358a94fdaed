// The entry point of a browser pod.
import { BROWSER_PORT } from "../crds/rendering.ts";
import { BrowserService } from "./browser-service.ts";
import { findHeadlessBrowser } from "./find-browser.ts";

const tabs = Number(process.env.TRAWL_TABS);
if (!(tabs >= 1)) throw new Error("TRAWL_TABS is not set: this program is started by the operator");

const program = findHeadlessBrowser(process.env.TRAWL_BROWSER, "TRAWL_BROWSER", "a browser pod");
const service = await BrowserService.start({ program, sandbox: false }, tabs, { port: BROWSER_PORT });

process.once("SIGTERM", () => void service.close().then(() => process.exit(0)));

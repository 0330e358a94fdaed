import { accessSync, constants, statSync } from "node:fs";
import { findPackageJSON } from "node:module";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { InputError } from "../crds/values/input-error.ts";

const COMMANDS = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "microsoft-edge",
  "microsoft-edge-stable",
];
const SHELLS = ["chromium-headless-shell", "chrome-headless-shell"];
const LINUX_PLACES = [
  "/usr/bin/chromium",
  "/opt/google/chrome/chrome",
  "/opt/microsoft/msedge/msedge",
  "/snap/bin/chromium",
];
const MAC_APPS = ["Chromium", "Google Chrome", "Microsoft Edge"];

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function onPath(command: string): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, command));
}

function usualPlaces(): string[] {
  if (process.platform !== "darwin") return LINUX_PLACES;
  const folders = ["/Applications", join(homedir(), "Applications")];
  return MAC_APPS.flatMap((app) => folders.map((folder) => join(folder, `${app}.app/Contents/MacOS/${app}`)));
}

export function installedBrowser(): string | undefined {
  return [...COMMANDS.flatMap(onPath), ...usualPlaces()].find(isProgram);
}

/** A browser with no windows, which takes a quarter of the processor time for a page. */
function installedShell(): string | undefined {
  return SHELLS.flatMap(onPath).find(isProgram);
}

/** `named` is a command or a path, which the user has given in the flag or the setting at `place`. */
export function findBrowser(named: string | undefined, place = "--browser", purpose = "a replay"): string {
  if (named !== undefined) {
    // They would ignore Chromium's flags, and open the live site in the user's own profile.
    if (/(firefox|safari|librewolf|xdg-open|^open|(sensible|x-www)-browser)[^/]*$/i.test(named))
      throw new InputError(`${place}: ${named} does not take Chromium's flags. Name Chromium, Chrome or Edge`);
    const found = (named.includes("/") ? [resolve(named)] : onPath(named)).find(isProgram);
    if (!found) throw new InputError(`${place}: there is no program ${named}`, "NoBrowser");
    return found;
  }
  const found = installedBrowser();
  if (found) return found;
  const install = process.platform === "darwin" ? "brew install --cask google-chrome" : "apt install chromium";
  throw new InputError(
    `${purpose} needs Chromium, Chrome or Edge, and none was found. Install one, as with \`${install}\`, ` +
      `or give its path with ${place}`,
    "NoBrowser",
  );
}

/** The main image leaves it out, so installing Chromium there would not help. */
function hasDriver(): boolean {
  try {
    return findPackageJSON("puppeteer-core", import.meta.url) !== undefined;
  } catch {
    return false;
  }
}

/** The same where no window is needed. */
export function findHeadlessBrowser(named: string | undefined, place: string, purpose: string): string {
  if (!hasDriver()) {
    throw new InputError(
      `${purpose} needs a browser, and Trawl's main image has none, nor the package puppeteer-core that drives one. ` +
        "Run the job on a cluster, where it gets browser pods, or install Trawl outside the image",
      "NoBrowser",
    );
  }
  return (named === undefined ? installedShell() : undefined) ?? findBrowser(named, place, purpose);
}

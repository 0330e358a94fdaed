import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { InputError } from "../../crds/values/input-error.ts";

const COMMANDS = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "microsoft-edge",
  "microsoft-edge-stable",
];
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

/** `named` is a command or a path. */
export function findBrowser(named: string | undefined): string {
  if (named !== undefined) {
    // They would ignore Chromium's flags, and open the live site in the user's own profile.
    if (/(firefox|safari|librewolf|xdg-open|^open|(sensible|x-www)-browser)[^/]*$/i.test(named))
      throw new InputError(`--browser: ${named} does not take Chromium's flags. Name Chromium, Chrome or Edge`);
    const found = (named.includes("/") ? [resolve(named)] : onPath(named)).find(isProgram);
    if (!found) throw new InputError(`--browser: there is no program ${named}`, "NoBrowser");
    return found;
  }
  const found = installedBrowser();
  if (found) return found;
  const install = process.platform === "darwin" ? "brew install --cask google-chrome" : "apt install chromium";
  throw new InputError(
    `a replay needs Chromium, Chrome or Edge, and none was found. Install one, as with \`${install}\`, ` +
      "or give its path with --browser",
    "NoBrowser",
  );
}

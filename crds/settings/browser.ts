import { z } from "zod";
import { positiveWait, wait } from "../values/units.ts";

export const browser = z.strictObject({
  render: z
    .enum(["Never", "Auto", "Always"])
    .prefault("Never")
    .describe("Which pages a browser opens, to find what their scripts load. Auto: the kinds of page that need it."),
  embedDelay: wait
    .prefault("500ms")
    .describe("Takes the place of politeness.minDelay, if it is shorter, before a request that a browser waits for."),
  timeout: positiveWait.prefault("30s").describe("How long a page may run, without its waits for requests."),
  consent: z
    .enum(["Leave", "Accept", "Reject"])
    .prefault("Leave")
    .describe("Which button of a consent banner is pressed."),
  screenshots: z.boolean().prefault(false).describe("Archives a picture of each rendered page."),
  text: z.boolean().prefault(false).describe("Archives the visible text of each rendered page."),
  tabs: z.int().min(1).max(32).prefault(4).describe("The most pages that one browser has open."),
  pods: z.int().min(1).max(100).prefault(1).describe("The number of browser pods, in a cluster."),
  program: z
    .string()
    .min(1)
    .max(1024)
    .optional()
    .describe("Chromium or Chrome, as a command or a path, in a local run. Unset, the first that is found."),
});

import type { RenderOrder, RenderResult } from "../crds/rendering.ts";
import { messageOf } from "../crds/values/input-error.ts";
import type { Tab } from "./tab.ts";

/** A list may grow without end. Each turn is up to twelve screens. */
const MAX_SCROLL_TURNS = 30;

export type Remarks = Pick<RenderResult, "notes" | "faults">;

/** Says whether it came to an end. */
async function scroll(tab: Tab): Promise<boolean> {
  for (let turn = 0; turn < MAX_SCROLL_TURNS; turn++) {
    await tab.call("startMedia()");
    const moved = (await tab.call<boolean>("scrollOn()")).includes(true);
    if (moved) await tab.pause();
    else return true;
  }
  return false;
}

/** What a reader would do with a page that has loaded, so that it asks for the rest. */
export async function behave(tab: Tab, { route, consent, behaviours }: RenderOrder, remarks: Remarks): Promise<void> {
  await tab.pause();
  if (consent !== "Leave" && (await tab.call(`answerConsent(${JSON.stringify(consent)})`)).includes(true)) {
    remarks.notes.push(`consent:${consent}`);
    await tab.pause();
  }
  await tab.call("beginActing()");
  if (route !== undefined) {
    await tab.call(`goTo(${JSON.stringify(route)})`);
    await tab.pause();
  }
  for (const { name, source } of behaviours) {
    await tab.page.evaluate(`(async () => { await (${source})(); })()`).catch((error: unknown) => {
      remarks.faults.push({ name, message: messageOf(error) });
    });
    await tab.pause();
  }
  if (!(await scroll(tab))) remarks.notes.push("scrollTrunc");
  await tab.settle();
  if (tab.hasBusyPart) remarks.notes.push("partBusy");
}

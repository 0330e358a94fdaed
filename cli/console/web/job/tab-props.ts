import type { Action } from "../../../job/controls.ts";
import type { Overview } from "../../../job/overview.ts";

export interface TabProps {
  /** As the console knows the job, which for a folder is the folder's name. */
  name: string;
  job: Overview;
  control: (action: Action, checkpoint?: string) => void;
}

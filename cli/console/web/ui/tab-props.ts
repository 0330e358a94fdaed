import type { Action } from "../../../job/controls.ts";
import type { JobOverview } from "../../routes/status-routes.ts";

export interface TabProps {
  /** As the console knows the job, which for a folder is the folder's name. */
  name: string;
  job: JobOverview;
  control: (action: Action, checkpoint?: string) => void;
  /** Reads the job again. One that has ended is not polled, but a patch starts it anew. */
  reloadJob: () => void;
}

// The entry point of a shard that `trawl run` starts as a process of its own.
import type { ShardOptions } from "../../crawler-pod/shard/order.ts";
import { OwnShard, type ToShard } from "./local-shard.ts";

const REPORT_MS = 100;

const supervisor = new OwnShard(JSON.parse(process.argv[2] ?? "") as ShardOptions);
const send = (message: object, then?: () => void): void => void process.send?.(message, () => then?.());
let lastReport = "";
const reporting = setInterval(() => {
  const report = supervisor.report();
  const text = JSON.stringify(report);
  if (text !== lastReport) send(report);
  lastReport = text;
}, REPORT_MS);

process.on("message", (message: ToShard) => {
  if (message !== "close") return supervisor.obey(message);
  clearInterval(reporting);
  void supervisor.close().then((last) => send(last, () => process.exit(0)));
});
// A terminal's Ctrl-C comes here too, but it is the parent that decides.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => undefined);
// The parent was killed. Going at once loses nothing, and frees the folder for the next run.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));

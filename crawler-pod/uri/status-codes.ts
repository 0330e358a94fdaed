/** Heritrix's codes for outcomes that have no HTTP status. */
export const Status = {
  DnsSuccess: 1,
  DnsFailed: -1,
  ConnectFailed: -2,
  ConnectionLost: -3,
  Timeout: -4,
  DnsPrerequisiteFailed: -6,
  RobotsPrerequisiteFailed: -61,
  AddressRefused: -5002,
  RobotsForbid: -9998,
} as const;

export function counterFor(status: number): "downloaded" | "disregarded" | "failed" {
  if (status > 0) return "downloaded";
  return status === Status.AddressRefused || status === Status.RobotsForbid ? "disregarded" : "failed";
}

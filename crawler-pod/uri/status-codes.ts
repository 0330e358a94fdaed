/** Heritrix's codes for outcomes that have no HTTP status. */
export const Status = {
  DnsSuccess: 1,
  DnsFailed: -1,
  ConnectFailed: -2,
  ConnectionLost: -3,
  Timeout: -4,
  /** A fault in Trawl's own code. */
  RuntimeError: -5,
  DnsPrerequisiteFailed: -6,
  Unfetchable: -7,
  /** Heritrix's "too many retries". */
  HostGivenUp: -8,
  RobotsPrerequisiteFailed: -61,
  /** The volume cannot hold the reply. Heritrix has it for running out of memory. */
  NoRoom: -3000,
  OutOfScope: -5000,
  /** By the address guard or a plugin. */
  Blocked: -5002,
  OverQuota: -5003,
  /** These two are Trawl's own. */
  InTrap: -5010,
  GuessesFail: -5011,
  DeletedByUser: -6000,
  AbortedByUser: -7000,
  RobotsForbid: -9998,
} as const;

export function counterFor(status: number): "downloaded" | "disregarded" | "failed" {
  if (status > 0) return "downloaded";
  return status <= Status.OutOfScope && status !== Status.AbortedByUser ? "disregarded" : "failed";
}

/** FTP's own status. */
export const LOGIN_REFUSED = 530;

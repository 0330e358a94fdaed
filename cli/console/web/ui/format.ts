export function count(number: number | undefined): string {
  return number?.toLocaleString("en", { maximumFractionDigits: 1 }) ?? "–";
}

export function counted(number: number, noun: string): string {
  return `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
}

export function short(number: number): string {
  return number.toLocaleString("en", { notation: "compact", maximumFractionDigits: 1 });
}

export function size(bytes: number | undefined): string {
  if (bytes === undefined) return "–";
  const power = Math.min(5, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return power === 0
    ? `${Math.round(bytes)} B`
    : `${(bytes / 1024 ** power).toFixed(1)} ${"KMGTP".charAt(power - 1)}iB`;
}

export function duration(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  const d = Math.floor(seconds / 86_400);
  const h = Math.floor(seconds / 3600) % 24;
  const m = Math.floor(seconds / 60) % 60;
  return d ? `${d} d ${h} h` : h ? `${h} h ${m} min` : m ? `${m} min ${seconds % 60} s` : `${seconds} s`;
}

export function when(time: string | number | undefined): string {
  return time ? new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium" }) : "–";
}

const OWN_STATUSES: Record<string, string> = {
  0: "queued",
  1: "DNS answer",
  "-1": "lookup failed",
  "-2": "no connection",
  "-3": "connection lost",
  "-4": "timed out",
  "-5": "fault in Trawl",
  "-6": "no DNS",
  "-7": "bad URI",
  "-8": "host given up",
  "-61": "no robots.txt",
  "-3000": "no room",
  "-5000": "out of scope",
  "-5002": "blocked",
  "-5003": "over quota",
  "-5010": "in a trap",
  "-5011": "guess skipped",
  "-6000": "deleted",
  "-7000": "aborted",
  "-9998": "robots.txt forbids",
};

export function statusName(status: number | string): string {
  return OWN_STATUSES[status] ? `${OWN_STATUSES[status]} (${status})` : String(status);
}

export function statusTone(status: number): string {
  return status === 0 || status <= -5000
    ? "quiet"
    : status < 0 || status >= 500
      ? "bad"
      : status >= 400
        ? "warn"
        : "good";
}

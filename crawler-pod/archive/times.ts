let last = { second: NaN, iso: "", digits: "" };

/** Each download needs a dozen of these, and Date is slow to make them. */
function secondOf(time: number): typeof last {
  const second = Math.floor(time / 1000);
  if (second === last.second) return last;
  const iso = new Date(time).toISOString().slice(0, 19);
  last = { second, iso, digits: iso.replace(/\D/g, "") };
  return last;
}

function millisecondsOf(time: number): string {
  return String(time % 1000).padStart(3, "0");
}

export function isoSeconds(time: number): string {
  return `${secondOf(time).iso}Z`;
}

export function isoTime(time: number): string {
  return `${secondOf(time).iso}.${millisecondsOf(time)}Z`;
}

/** The 14 digits of a UTC time. */
export function arcDate(time: number): string {
  return secondOf(time).digits;
}

/** The same with milliseconds. */
export function digits(time: number): string {
  return arcDate(time) + millisecondsOf(time);
}

// A clock and random numbers that are the same each time that the page is rendered, so that it asks for the same URLs.

/** A later timer is taken to be for a reader who stays. */
const LONGEST_TIMER_MS = 5000;
/** A function that timers have called this often is an animation or a poll. */
const CALLS_OF_A_LOOP = 3;
/** A slow one may count the seconds until it shows something. */
const COUNTDOWN_MS = 500;
const CALLS_OF_A_COUNTDOWN = 6;
const READS_A_MILLISECOND = 1000;
const FRAME_MS = 16;

const RealDate = Date;
const real = {
  setTimeout: window.setTimeout.bind(window),
  setInterval: window.setInterval.bind(window),
  clearTimeout: window.clearTimeout.bind(window),
  requestAnimationFrame: window.requestAnimationFrame.bind(window),
  requestIdleCallback: window.requestIdleCallback.bind(window),
};

/** Timers and frames move it on. So does reading it, or a loop that waits for it would never end. */
let now = trawl.time;
let reads = 0;

function readClock(): number {
  if (++reads % READS_A_MILLISECOND === 0) now++;
  return now;
}

RealDate.now = readClock;
window.Date = new Proxy(RealDate, {
  construct: (target, args, kind) => Reflect.construct(target, args.length > 0 ? args : [readClock()], kind) as Date,
  apply: () => new RealDate(readClock()).toString(),
});
RealDate.prototype.constructor = window.Date;

/** With their delays. */
const awaited = new Map<number | undefined, number>();
const calls = new Map<string, number>();

function startTimer(repeats: boolean, handler: TimerHandler, timeout: unknown, args: unknown[]): number {
  const start = repeats ? real.setInterval : real.setTimeout;
  const delay = Math.max(0, Math.floor(Number(timeout)) || 0);
  if (typeof handler !== "function") {
    const own = start(handler, delay);
    // It is only waited for, since a page's policy may forbid us to run its text.
    if (delay <= LONGEST_TIMER_MS) awaited.set(own, delay);
    real.setTimeout(() => awaited.delete(own), delay);
    return own;
  }
  const name = `${delay} ${Function.prototype.toString.call(handler).slice(0, 200)}`;
  const isLoop = (count: number): boolean => count >= (delay < COUNTDOWN_MS ? CALLS_OF_A_LOOP : CALLS_OF_A_COUNTDOWN);
  let due = now;
  const id = start(() => {
    due += delay;
    now = Math.max(now, due);
    const count = (calls.get(name) ?? 0) + 1;
    if (calls.size < 10_000) calls.set(name, count);
    if (!repeats || isLoop(count)) awaited.delete(id);
    Reflect.apply(handler, window, args);
  }, delay);
  if (delay <= LONGEST_TIMER_MS && !isLoop(calls.get(name) ?? 0)) awaited.set(id, delay);
  return id;
}

function stopTimer(id: number | undefined): void {
  awaited.delete(id);
  real.clearTimeout(id);
}

window.setTimeout = (handler, timeout, ...args: unknown[]) => startTimer(false, handler, timeout, args);
window.setInterval = (handler, timeout, ...args: unknown[]) => startTimer(true, handler, timeout, args);
window.clearTimeout = stopTimer;
window.clearInterval = stopTimer;
window.requestAnimationFrame = (callback) => {
  const due = now + FRAME_MS;
  return real.requestAnimationFrame((time) => {
    now = Math.max(now, due);
    callback(time);
  });
};

trawl.sleep = (ms) => new Promise((resolve) => real.setTimeout(resolve, ms));
trawl.advanceClock = (ms) => {
  now += ms;
};
trawl.timersOf = async (action, longestMs) => {
  const before = new Set(awaited.keys());
  await action();
  const delays = [...awaited].filter(([id, delay]) => !before.has(id) && delay <= longestMs).map(([, delay]) => delay);
  return delays.reduce((longest, delay) => Math.max(longest, delay), 0);
};
trawl.idle = () =>
  new Promise((resolve) => real.requestIdleCallback(() => resolve(awaited.size > 0), { timeout: 500 }));

// pywb and ReplayWeb.page give a page this sequence, from the second of its capture.
let seed = Math.floor(trawl.time / 1000);
Math.random = () => {
  seed = (seed * 9301 + 49297) % 233280;
  return seed / 233280;
};

let state = trawl.time >>> 0 || 1;

/** Marsaglia's xorshift. */
function randomByte(): number {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return state & 0xff;
}

Crypto.prototype.getRandomValues = (array) => {
  const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  for (let at = 0; at < bytes.length; at++) bytes[at] = randomByte();
  return array;
};
if (isSecureContext) {
  const digit = (): string => (randomByte() & 15).toString(16);
  Crypto.prototype.randomUUID = () =>
    "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, digit) as ReturnType<Crypto["randomUUID"]>;
}

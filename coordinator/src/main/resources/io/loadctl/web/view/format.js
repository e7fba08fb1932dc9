// Numbers in words. Counts are always exact; only rates, sizes and times are rounded.

const formatter = (options) => new Intl.NumberFormat("en-US", options).format;
const whole = formatter({ maximumFractionDigits: 0 });
const threeDigits = formatter({ maximumSignificantDigits: 3 });
const threeDigitsCut = formatter({ maximumSignificantDigits: 3, roundingMode: "trunc" });
const shortened = formatter({ notation: "compact", maximumSignificantDigits: 4 });

export const NONE = "–";

export const count = (n) => (n == null ? NONE : whole(n));
export const decimal = (n) => (Math.abs(n) >= 100 ? whole(n) : threeDigits(n));
export const compact = (n) => shortened(n).replace("K", "k").replace("B", "G");
export const rate = (n) => (n == null ? NONE : `${decimal(n)}/s`);
export const plural = (n, noun) => `${whole(n)} ${noun}${n === 1 ? "" : "s"}`;

export function bytes(n) {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(n / 0.9995) / 3)));
  return `${threeDigits(n / 1000 ** power)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

export function millis(ms) {
  if (ms == null) {
    return NONE;
  }
  return Math.abs(ms) >= 999.5 ? `${threeDigits(ms / 1000)} s` : `${threeDigits(ms)} ms`;
}

/** Never 100% while one message is missing, and never 0% while one is there. */
export function percent(part, total) {
  return total ? `${threeDigitsCut((100 * part) / total)}%` : NONE;
}

/** Time into a run: 0:42 or 1:05:00. */
export function clock(seconds) {
  const s = Math.max(0, Math.floor(seconds));
  const two = (n) => String(n).padStart(2, "0");
  const minutes = Math.floor(s / 60);
  const head = s < 3600 ? minutes : `${Math.floor(minutes / 60)}:${two(minutes % 60)}`;
  return `${head}:${two(s % 60)}`;
}

export function duration(seconds) {
  if (seconds < 60) {
    return `${threeDigits(seconds)} s`;
  }
  const s = Math.round(seconds);
  const parts = [[Math.floor(s / 3600), "h"], [Math.floor(s / 60) % 60, "min"], [s % 60, "s"]];
  return parts.filter(([n]) => n > 0).map((each) => each.join(" ")).join(" ");
}

/** In the reader's time zone, which it names, since reports travel. */
export function moment(iso) {
  const date = new Date(iso);
  const day = { year: "numeric", month: "short", day: "numeric" };
  const time = { hour: "2-digit", minute: "2-digit", second: "2-digit", timeZoneName: "short" };
  return isNaN(date) ? NONE : date.toLocaleString("en-GB", { ...day, ...time });
}

/** Capitalizes a first word, unless it is a name or a rule, such as node-7 or p99<1s. */
export const sentence = (text) =>
  /^[a-z]+[ ,]/.test(text) ? text[0].toUpperCase() + text.slice(1) : text;

export const isLive = (run) => ["preparing", "running", "draining"].includes(run.state);

/** As RunState.headline: a run with no end can only be stopped, so if it has a problem, it counts as completed. */
function resultOf({ state, passed, unjudged, spec, thresholds = [] }) {
  const endless = spec?.streams?.some((stream) => stream.load?.forever);
  const hasProblem = unjudged || thresholds.some((rule) => !rule.passed);
  if (state === "completed" || (state === "stopped" && endless && hasProblem)) {
    return passed ? "passed" : unjudged ? "unjudged" : "failed";
  }
  return state;
}

/** A run's outcome as a word and a tone. */
export function outcome(run) {
  const word = run.result ?? resultOf(run);
  return [word, isLive(run) ? "live" : run.passed ? "good" : word === "failed" ? "bad" : "warn"];
}

/** The messages sent, without those that were malformed on purpose. */
export const goodSent = (totals) => Object.values(totals.malformed ?? {}).reduce((sent, kind) => sent - kind.sent, totals.sent);

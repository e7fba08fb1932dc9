// Charts of a capacity search's steps against their rate, for one search or for two.
import { chart } from "./chart.js";
import { card } from "./dom.js";
import { NONE, bytes, decimal } from "./format.js";
import { RATE_AXIS } from "./timeline.js";

export const inPercent = (n) => (n == null ? NONE : `${decimal(n)}%`);
export const inCores = (n) => (n == null ? NONE : decimal(n));
export const inBytes = (n) => (n == null ? NONE : bytes(n));
export const PERCENT_AXIS = { tick: inPercent, tip: inPercent };
export const CORES_AXIS = { tick: inCores, tip: inCores };
export const BYTES_AXIS = { tick: inBytes, tip: inBytes };

/** One figure of a step, added up over all that was watched. */
export function costOf(step, figure) {
  const values = (step?.watched ?? []).map((each) => each[figure]).filter((value) => value != null);
  return values.length ? values.reduce((a, b) => a + b) : null;
}

/** The steps by rate. A later step at the same rate, the confirmation, stands for it. */
export function curveOf(search) {
  return [...new Map(search.steps.map((step) => [step.rate, step])).values()].sort((a, b) => a.rate - b.rate);
}

/** lines: [{label, color, curve, of(step)}]. It is null if no line has a value. */
export function againstRate(title, y, lines, marks) {
  const rates = [...new Set(lines.flatMap(({ curve }) => curve.map((step) => step.rate)))].sort((a, b) => a - b);
  const valueAt = ({ curve, of }, at) => {
    const step = curve.find((each) => each.rate === at);
    // uPlot draws a line across undefined, a rate that only the other search tried, and stops at null.
    return step && (of(step) ?? null);
  };
  const columns = lines.map((line) => rates.map((at) => valueAt(line, at)));
  if (columns.flat().every((value) => value == null)) {
    return null;
  }
  const figure = chart({ label: title, series: lines, x: RATE_AXIS, y, height: 260 });
  figure.draw({ columns: [rates, ...columns], marks, range: [0, rates.at(-1) * 1.05] });
  return card(title, "Against messages a second", figure.element);
}

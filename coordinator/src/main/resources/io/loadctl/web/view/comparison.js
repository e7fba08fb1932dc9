// Two runs, or two searches for capacity, side by side: for the file and the dashboard alike.
import { badge, card, h, prose, table } from "./dom.js";
import { NONE, bytes, decimal, moment, outcome } from "./format.js";
import { BYTES_AXIS, CORES_AXIS, PERCENT_AXIS, againstRate, costOf, curveOf } from "./steps.js";
import { verdictBlock } from "./summary.js";
import { MILLIS_AXIS } from "./timeline.js";

export const JUDGEMENT_TONES = { better: "good", same: "plain", worse: "bad", inconclusive: "warn" };
const OUTCOME_WORDS = { better: "better", same: "no regression", worse: "regression", inconclusive: "inconclusive" };

export function inUnit(value, unit) {
  if (value == null) {
    return NONE;
  }
  return unit === "B" ? bytes(value) : decimal(value) + unit.replace(/^m?s$/, " $&");
}

const signedPercent = ({ change_percent: n }) => (n ? `${n > 0 ? "+" : ""}${decimal(n)}%` : "");
const settingText = (value) => h("code.prose", value ?? NONE);

const MEASURE_COLUMNS = [
  { title: "Measure", cell: ({ measure, reason }) => [h("span.prose", measure), reason && h("p.note.prose", reason)] },
  { title: "A", number: true, cell: ({ a, unit }) => inUnit(a, unit) },
  { title: "B", number: true, cell: ({ b, unit }) => inUnit(b, unit) },
  { title: "Change", number: true, minor: true, cell: signedPercent },
  { title: "", number: true, cell: ({ judgement }) => judgement && badge(judgement, JUDGEMENT_TONES[judgement]) },
];

export const SETTING_COLUMNS = [
  { title: "Setting", cell: (row) => row.setting },
  { title: "A", minor: true, cell: ({ a }) => settingText(a) },
  { title: "B", minor: true, cell: ({ b }) => settingText(b) },
];

function searchCharts({ a, b, search_a: first, search_b: second }) {
  const sides = [
    { label: `A ${a.name}`.trim(), color: "sent", curve: curveOf(first), at: first.capacity, text: "A" },
    { label: `B ${b.name}`.trim(), color: "latency", curve: curveOf(second), at: second.capacity, text: "B" },
  ];
  const marks = sides.filter(({ at }) => at > 0).map(({ at, text }) => ({ at, text })).sort((x, y) => x.at - y.at);
  const both = (title, y, of) => againstRate(title, y, sides.map((side) => ({ ...side, of })), marks);
  return h(
    "div.columns",
    both("Cores", CORES_AXIS, (step) => costOf(step, "cores")),
    both("Peak memory", BYTES_AXIS, (step) => costOf(step, "peak_memory_bytes")),
    both("Latency p99", MILLIS_AXIS, (step) => step.latency_ms?.p99),
    both("Loss", PERCENT_AXIS, (step) => step.loss_percent),
  );
}

/** nameOf(run) gives a run's name, perhaps as a link. */
export function comparisonView(result, nameOf = (run) => run.name || run.id) {
  const own = (letter, run) =>
    card(
      [letter, (run.name || run.id) && [": ", nameOf(run)]],
      [run.name && run.id, moment(run.started_at)].filter(Boolean).join(", "),
      h("p", badge(...outcome(run)), " ", prose(run.verdict)),
    );
  const { differences } = result;
  return h(
    "div.stack",
    verdictBlock({
      word: OUTCOME_WORDS[result.outcome],
      tone: result.outcome === "same" ? "good" : JUDGEMENT_TONES[result.outcome],
      text: result.verdict,
      details: [`Tolerance ${decimal(result.tolerance_percent)}%`],
    }),
    h("div.columns", own("A", result.a), own("B", result.b)),
    h(
      "div.columns.top-aligned",
      card("Measures", "", table(MEASURE_COLUMNS, result.measures)),
      card("What differs in their specs", "", differences.length ? table(SETTING_COLUMNS, differences) : h("p.muted", "Nothing.")),
    ),
    result.search_a && searchCharts(result),
  );
}

// The start of a capacity report's file: latency and loss against rate, and every step.
import { chart } from "./chart.js";
import { specCard } from "./details.js";
import { badge, card, fill, h, table } from "./dom.js";
import { NONE, count, decimal, duration, millis, moment, percent, plural, rate } from "./format.js";
import { targetsOf, tiles, verdictBlock } from "./summary.js";
import { MILLIS_AXIS, RATE_AXIS } from "./timeline.js";

const { report: search, ...repeat } = JSON.parse(document.getElementById("data").textContent);
const inPercent = (n) => (n == null ? NONE : `${decimal(n)}%`);
const unsentPercent = ({ totals }) => (totals?.planned ? 100 - (100 * totals.sent) / totals.planned : null);

// A later step at the same rate, the confirmation, stands for it.
const curve = [...new Map(search.steps.map((step) => [step.rate, step])).values()];
curve.sort((a, b) => a.rate - b.rate);
const answer = curve.find((step) => step.rate === search.capacity);
const firstMiss = curve.find((step) => !step.passed && step.rate > search.capacity);

function againstRate(title, note, y, series) {
  const columns = series.map(({ of }) => curve.map((step) => of(step) ?? null));
  if (columns.flat().every((value) => value == null)) {
    return null;
  }
  const figure = chart({ label: title, series, x: RATE_AXIS, y, height: 260 });
  figure.draw({
    columns: [curve.map((step) => step.rate), ...columns],
    marks: answer ? [{ at: answer.rate, text: "capacity" }] : [],
    range: [0, curve.at(-1).rate * 1.05],
  });
  return card(title, note, figure.element);
}

const STEP_COLUMNS = [
  { title: "Rate", cell: (step) => h("span.name", rate(step.rate)) },
  { title: "Result", cell: (step) => (step.passed ? badge("passed", "good") : badge("missed", "bad")) },
  { title: "Length", number: true, minor: true, cell: (step) => duration(step.duration_s) },
  { title: "Sent", number: true, minor: true, cell: ({ totals }) => count(totals?.sent) },
  { title: "Of plan", number: true, minor: true, cell: ({ totals }) => percent(totals?.sent, totals?.planned) },
  { title: "Loss", number: true, cell: (step) => inPercent(step.loss_percent) },
  { title: "p99", number: true, cell: (step) => millis(step.latency_ms?.p99) },
  { title: "Why", minor: true, cell: (step) => h("span.prose", step.reason || (step.confirmation && "confirms the answer")) },
];

const [word, tone] =
  search.limited_by === ""
    ? ["cut short", "warn"]
    : search.capacity === 0
      ? ["none passed", "bad"]
      : search.limited_by === "target"
        ? ["found", "good"]
        : ["at least", "warn"];

fill(
  document.querySelector("main"),
  h(
    "div.stack",
    verdictBlock({
      word,
      tone,
      name: search.spec?.name || "capacity",
      text: search.verdict,
      details: [moment(search.started_at), plural(search.steps.length, "step"), `→ ${targetsOf(search.spec)}`],
    }),
    tiles([
      {
        key: "capacity",
        label: "Capacity",
        value: rate(search.capacity),
        note: search.confirmed ? "confirmed by a longer step" : "not confirmed",
      },
      answer?.latency_ms && {
        key: "p99",
        label: "Latency p99 there",
        value: millis(answer.latency_ms.p99),
        note: `p50 ${millis(answer.latency_ms.p50)}`,
      },
      firstMiss && {
        key: "miss",
        label: "Lowest rate that missed",
        value: rate(firstMiss.rate),
        note: `limited by the ${firstMiss.limited_by}`,
      },
    ]),
    h(
      "div.columns",
      againstRate("Latency", "Against messages a second", MILLIS_AXIS, [
        { label: "p99", color: "latency", of: (step) => step.latency_ms?.p99 },
        { label: "p50", color: "sent", of: (step) => step.latency_ms?.p50 },
      ]),
      againstRate("Loss", "Against messages a second", { tick: inPercent, tip: inPercent }, [
        { label: "lost", color: "lost", of: (step) => step.loss_percent },
        { label: "not sent", color: "skipped", dashed: true, of: unsentPercent },
      ]),
    ),
    card("Steps", "In the order in which they ran", table(STEP_COLUMNS, search.steps)),
    specCard(repeat, search.capacity > 0 ? "Run at this rate" : "Repeat the first step"),
  ),
);

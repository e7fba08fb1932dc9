// The start of a capacity report's file: latency and loss against rate, and every step.
import { specCard } from "./details.js";
import { badge, card, fill, h, table } from "./dom.js";
import { count, duration, millis, moment, percent, plural, rate } from "./format.js";
import { BYTES_AXIS, CORES_AXIS, PERCENT_AXIS, againstRate, costOf, curveOf, inBytes, inCores, inPercent } from "./steps.js";
import { targetsOf, tiles, verdictBlock } from "./summary.js";
import { MILLIS_AXIS } from "./timeline.js";

const { report: search, ...repeat } = JSON.parse(document.getElementById("data").textContent);
const unsentPercent = ({ totals }) => (totals?.planned ? 100 - (100 * totals.sent) / totals.planned : null);

const curve = curveOf(search);
const answer = curve.find((step) => step.rate === search.capacity);
const firstMiss = curve.find((step) => !step.passed && step.rate > search.capacity);

const isWatched = search.steps.some((step) => step.watched?.length);

function stepChart(title, y, lines) {
  const marks = answer ? [{ at: answer.rate, text: "capacity" }] : [];
  return againstRate(title, y, lines.map((line) => ({ ...line, curve })), marks);
}

const COLORS = ["sent", "latency", "received", "skipped", "lost", "planned"];

function queryChart() {
  const names = [...new Set(search.steps.flatMap((step) => step.queries ?? []).map(({ name }) => name))];
  const of = (name) => (step) => step.queries.find((query) => query.name === name)?.latency_ms?.p99;
  return stepChart("Query time p99", MILLIS_AXIS, names.map((name, i) => ({ label: name, color: COLORS[i % COLORS.length], of: of(name) })));
}

/** A line for each thing that was watched. */
function costChart(title, y, figure) {
  const of = (what) => (step) => step.watched?.find((each) => each.what === what)?.[figure];
  const watched = (search.spec?.watch ?? []).filter((what) => search.steps.some((step) => of(what)(step) != null));
  const lines = watched.map((what, i) => ({ label: what, color: COLORS[i % COLORS.length], of: of(what) }));
  return stepChart(title, y, lines);
}

const COST_COLUMNS = [
  { title: "Cores", number: true, cell: (step) => inCores(costOf(step, "cores")) },
  { title: "Memory", number: true, minor: true, cell: (step) => inBytes(costOf(step, "peak_memory_bytes")) },
];

const STEP_COLUMNS = [
  { title: "Rate", cell: (step) => h("span.name", rate(step.rate)) },
  { title: "Result", cell: (step) => (step.passed ? badge("passed", "good") : badge("missed", "bad")) },
  { title: "Began", minor: true, cell: (step) => step.started_at && new Date(step.started_at).toLocaleTimeString("en-GB") },
  { title: "Length", number: true, minor: true, cell: (step) => duration(step.duration_s) },
  { title: "Sent", number: true, minor: true, cell: ({ totals }) => count(totals?.sent) },
  { title: "Of plan", number: true, minor: true, cell: ({ totals }) => percent(totals?.sent, totals?.planned) },
  { title: "Loss", number: true, cell: (step) => inPercent(step.loss_percent) },
  { title: "p99", number: true, cell: (step) => millis(step.latency_ms?.p99) },
  ...(isWatched ? COST_COLUMNS : []),
  { title: "Why", minor: true, cell: ({ reason, confirmation }) => (reason || confirmation) && h("span.prose", reason || "confirms the answer") },
];

const [word, tone] =
  search.limited_by === ""
    ? ["cut short", "warn"]
    : search.capacity === 0
      ? ["none passed", "bad"]
      : search.limited_by === "target"
        ? ["found", "good"]
        : ["at least", "warn"];

const figure = search.capacity > 0 ? `is ${search.limited_by === "target" ? "" : "at least "}${rate(search.capacity)}` : "was not found";

fill(
  document.querySelector("main"),
  h(
    "div.stack",
    verdictBlock({
      word,
      tone,
      name: search.spec?.name || "capacity",
      text: `the capacity ${figure}: ${search.verdict}`,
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
      costOf(answer, "cores") != null && {
        key: "cores",
        label: "Cores there",
        value: inCores(costOf(answer, "cores")),
        note: `peak memory ${inBytes(costOf(answer, "peak_memory_bytes"))}`,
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
      stepChart("Latency", MILLIS_AXIS, [
        { label: "p99", color: "latency", of: (step) => step.latency_ms?.p99 },
        { label: "p50", color: "sent", of: (step) => step.latency_ms?.p50 },
      ]),
      stepChart("Loss", PERCENT_AXIS, [
        { label: "lost", color: "lost", of: (step) => step.loss_percent },
        { label: "not sent", color: "skipped", dashed: true, of: unsentPercent },
      ]),
      queryChart(),
      costChart("Cores", CORES_AXIS, "cores"),
      costChart("Peak memory", BYTES_AXIS, "peak_memory_bytes"),
    ),
    card("Steps", "In the order in which they ran", table(STEP_COLUMNS, search.steps)),
    specCard(repeat, search.capacity > 0 ? "Run at this rate" : "Repeat the first step"),
  ),
);

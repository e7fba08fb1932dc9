// The start of an experiment's file: each figure's change with its interval, and every run as a point.
import { JUDGEMENT_TONES, SETTING_COLUMNS, inUnit } from "./comparison.js";
import { badge, card, fill, h, prose, table } from "./dom.js";
import { NONE, count, decimal, moment, outcome, plural } from "./format.js";
import { verdictBlock } from "./summary.js";

const experiment = JSON.parse(document.getElementById("data").textContent);
const { figures, runs, differences, tolerance_percent: tolerance } = experiment;
const MOST_ROUNDS = 1000;

const MEANINGS = [
  [/^rate$/, "Messages sent"],
  [/^p\d+$/, "From due until it can be found"],
  [/^pipeline\./, "From sent until it can be found"],
  [/^query\./, "From due to answered"],
  [/^cpu_s_per_million$/, "CPU for a million messages"],
  [/^memory$/, "At its peak"],
  [/^disk_per_byte$/, "Bytes stored for each byte sent"],
];

const meaningOf = (name) => MEANINGS.find(([names]) => names.test(name))?.[1] ?? "";
/** The two sides may be one file, and then its name tells nothing. */
const sideName = (side, file) => (experiment.a === experiment.b ? side : `${side}: ${file.replace(/\.ya?ml$/, "")}`);
const [nameA, nameB] = [sideName("A", experiment.a), sideName("B", experiment.b)];
const signed = (n) => (n == null ? NONE : `${n > 0 ? "+" : ""}${decimal(Math.round(n * 10) / 10 || 0)}%`);
const roundName = (round) => (round ? `Round ${round}` : "Warm-up");
const along = (share) => `${100 * Math.min(1, Math.max(0, share))}%`;

/** All intervals share one scale. One that is much wider than the changes runs off its edge. */
const ends = figures.flatMap((figure) => figure.interval_percent).map(Math.abs);
const changes = figures.map((figure) => Math.abs(figure.change_percent ?? 0));
const reach = 1.1 * Math.max(2 * tolerance, 1, ...changes, Math.min(100, Math.max(0, ...ends)));

function intervalBar({ change_percent: change, interval_percent: [low, high], judgement, tolerance_percent: band = tolerance }) {
  const x = (percent) => 0.5 + percent / reach / 2;
  const span = (from, to) => ({ style: { left: along(x(from)), right: along(1 - x(to)) } });
  return h(
    `div.interval.${JUDGEMENT_TONES[judgement]}`,
    { "aria-hidden": "true" },
    h("i.tolerance", span(-band, band)),
    h("i.zero"),
    low != null && h("i.range", span(low, high)),
    change != null && h("i.point", { style: { left: along(x(change)) } }),
  );
}

function judgementNote({ reason, rounds_needed: rounds }) {
  const needed = rounds && `needs ${rounds > MOST_ROUNDS ? "over" : "about"} ${count(Math.min(rounds, MOST_ROUNDS))} rounds`;
  const text = [reason, needed].filter(Boolean).join("; ");
  return text && h("p.note.prose", text);
}

const FIGURE_COLUMNS = [
  { title: "Figure", cell: (figure) => [h("span.prose", figure.name), meaningOf(figure.name) && h("p.note", meaningOf(figure.name))] },
  { title: nameA, number: true, cell: ({ a, unit }) => inUnit(a, unit) },
  { title: nameB, number: true, cell: ({ b, unit }) => inUnit(b, unit) },
  { title: "Change", number: true, cell: (figure) => signed(figure.change_percent) },
  { title: "95% interval", number: true, cell: (figure) => figure.interval_percent.map(signed).join(" to ") || NONE },
  { title: "", cell: (figure) => [intervalBar(figure), judgementNote(figure)] },
  { title: "", number: true, cell: ({ judgement }) => badge(judgement, JUDGEMENT_TONES[judgement]) },
];

/** The runs from left to right as they ran, so that a drift shows. */
function runPoints({ name, unit, a, b }) {
  const values = runs.map((run) => run.figures[name]);
  // A cold warm-up would squeeze all other points into one line.
  const counted = values.filter((value, i) => value != null && runs[i].counted);
  const known = counted.length ? counted : values.filter((value) => value != null);
  const [least, most] = [Math.min(...known), Math.max(...known)];
  const y = (value) => along(most === least ? 0.5 + Math.sign(value - least) : (value - least) / (most - least));
  const mean = (side, value) => value != null && most > least && h(`i.mean.side-${side}`, { style: { bottom: y(value) } });
  const point = (run, i) =>
    values[i] != null &&
    h(`i.point.side-${run.side}${run.counted ? "" : ".uncounted"}`, {
      title: `${roundName(run.round)}, ${run.side}: ${inUnit(values[i], unit)}`,
      style: { left: along((i + 0.5) / runs.length), bottom: y(values[i]) },
    });
  const scale = [...new Set([most, least])].map((value) => h("span", inUnit(value, unit)));
  return card(name, "", h("div.points", h("div.scale", scale), h("div.field", mean("A", a), mean("B", b), runs.map(point))));
}

const RUN_COLUMNS = [
  { title: "Round", cell: (run) => roundName(run.round) },
  { title: "Side", cell: (run) => run.side },
  { title: "Run", cell: (run) => h("code", run.id) },
  { title: "Counted", cell: (run) => (run.counted ? "yes" : "no") },
  { title: "Result", cell: (run) => [badge(...outcome(run)), " ", !run.passed && h("span.prose", prose(run.verdict))] },
];

const pointKey = (kind, text) => h("span.key", h(`i.point.${kind}`), text);
const plotted = figures.filter(({ name }) => runs.some((run) => run.figures[name]));

fill(
  document.querySelector("main"),
  h(
    "div.stack.experiment",
    verdictBlock({
      word: experiment.judgement,
      tone: experiment.judgement === "same" ? "good" : JUDGEMENT_TONES[experiment.judgement],
      text: experiment.verdict,
      details: [`A: ${experiment.a}`, `B: ${experiment.b}`, plural(experiment.rounds, "round"), moment(experiment.started_at)],
    }),
    figures.length > 0 && card("B against A", `The shaded band is the tolerance of ${decimal(tolerance)}%, or what can be resolved if that is more`, table(FIGURE_COLUMNS, figures)),
    plotted.length > 0 &&
      h(
        "div.legend",
        pointKey("side-A", nameA),
        pointKey("side-B", nameB),
        pointKey("uncounted", "not counted; at the edge if off the scale"),
        h("span.key.muted", "Every run, in the order in which they ran. The lines are the means."),
      ),
    h("div.columns", plotted.map(runPoints)),
    differences.length > 0 && card("What differs in their specs", "", table(SETTING_COLUMNS, differences)),
    card("Runs", "loadctl report RUN shows one in full", table(RUN_COLUMNS, runs)),
  ),
);

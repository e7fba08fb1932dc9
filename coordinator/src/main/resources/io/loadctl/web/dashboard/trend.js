// A schedule's figures from run to run.
import { chart } from "../view/chart.js";
import { card, group } from "../view/dom.js";
import { moment } from "../view/format.js";
import { expectedAt, placesOf } from "../view/places.js";
import { PERCENT_AXIS } from "../view/steps.js";
import { MILLIS_AXIS, RATE_AXIS } from "../view/timeline.js";

/** The shortest form that tells each run from its neighbours. */
function tickFormat(runs) {
  const day = { day: "numeric", month: "short" };
  const time = { hour: "2-digit", minute: "2-digit" };
  const text = (options) => (run) => new Date(run.started_at).toLocaleString("en-GB", options);
  const distinct = (options) => new Set(runs.map(text(options))).size;
  const forms = distinct(day) === 1 ? [time, { ...time, second: "2-digit" }] : [day, { weekday: "short", ...time }];
  return text(forms.find((form) => distinct(form) === runs.length) ?? forms.at(-1));
}

/** Runs stand at equal distances, oldest first. */
function trend(title, y, series) {
  let runs = [];
  let tick = () => "";
  const x = { steps: [1, 2, 5, 10, 20, 50], tick: (i) => (runs[i] ? tick(runs[i]) : ""), tip: (i) => moment(runs[i]?.started_at) };
  const figure = chart({ label: title, series, x, y, height: 190 });
  const element = card(title, "A point for each run; ✕ marks one that failed", figure.element);
  const update = (model) => {
    runs = model.runs.toReversed();
    tick = tickFormat(runs);
    const columns = series.map(({ of }) => runs.map((run) => of(run) ?? null));
    element.hidden = columns.flat().every((value) => value == null);
    figure.draw({
      columns: [runs.map((_, i) => i), ...columns],
      marks: runs.flatMap((run, at) => (run.passed ? [] : [{ at, text: "✕" }])),
      range: [-0.5, runs.length - 0.5],
    });
  };
  return { element, update };
}

/** As PlaceRows.worstShare: at the worst place, of the messages that it was to get. */
function lossOf(run) {
  const known = run.totals && run.delivery?.lost != null ? placesOf(run).filter((place) => expectedAt(place, run.totals) > 0) : [];
  return known.length ? Math.max(...known.map((place) => (100 * (place.lost ?? 0)) / expectedAt(place, run.totals))) : null;
}

export function trends() {
  return group("div.columns", [
    trend("Rate", RATE_AXIS, [{ label: "sent a second", color: "sent", of: (run) => run.totals?.rate }]),
    trend("Latency", MILLIS_AXIS, [
      { label: "p99", color: "latency", of: (run) => run.delivery?.latency_ms?.p99 },
      { label: "p50", color: "sent", of: (run) => run.delivery?.latency_ms?.p50 },
    ]),
    trend("Loss", PERCENT_AXIS, [{ label: "lost", color: "lost", of: lossOf }]),
  ]);
}

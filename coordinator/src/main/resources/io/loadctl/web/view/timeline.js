// A run's charts over time.
import { chart } from "./chart.js";
import { card, group, h, part } from "./dom.js";
import { clock, compact, count, isLive, millis, rate } from "./format.js";
import { placeName, showsPlaces } from "./places.js";

const TIME_AXIS = {
  tick: clock,
  tip: clock,
  steps: [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200, 86400]
    .concat([2, 7, 30, 180, 730].map((days) => days * 86400)),
};
const BAND_COLORS = new Map([["outage", "lost"], ["catch-up", "skipped"]]);
export const MILLIS_AXIS = { tick: millis, tip: millis };
export const RATE_AXIS = { tick: compact, tip: rate };

/** How far a run's counts are whole: the newest second of a live run is still being reported. */
export const settledUntil = (run) => (isLive(run) ? run.duration_s - 1.5 : Infinity);

/** A line shows a field of the timeline's rows, or what its value(row) gives. The rows are of one place, which the words ofPlace lead to. */
export function overTime({ title, note, series, y, height, perSecond, ofPlace, wanted = () => true }, below) {
  const figure = chart({ label: title, series, x: TIME_AXIS, y, height, stepped: true });
  const where = h("span");
  const element = card(title, note && [note, where], figure.element, below?.element);
  const update = (run) => {
    const only = perSecond && run.delivery?.expect ? `, which is to get only ${run.delivery.expect}` : "";
    const shown = ofPlace && showsPlaces(run) && anyRow(run, "arrived", "received", "lost", "latency_p99_ms");
    where.textContent = shown ? `; ${ofPlace} at ${placeName(run.delivery)}${only}` : "";
    below?.update(run);
    element.hidden = !wanted(run);
    const step = run.timeline_step_s || 1;
    const rows = run.timeline.filter((row) => run.state === "draining" || row.t + step <= settledUntil(run));
    // A row stands for an interval, so one more point closes the last of them.
    const points = rows.length ? [...rows, { ...rows.at(-1), t: rows.at(-1).t + step }] : [];
    const column = ({ field, value = (row) => row[field], skipZero }) =>
      skipZero && !rows.some(value)
        ? points.map(() => null)
        : points.map((row) => (value(row) == null ? null : value(row) / (perSecond ? step : 1)));
    const end = points.at(-1)?.t ?? 1;
    figure.draw({
      columns: [points.map((row) => row.t), ...series.map(column)],
      marks: run.events.map((event, i) => ({ at: event.t, until: event.until, color: BAND_COLORS.get(event.kind), text: String(i + 1) })),
      range: [0, isLive(run) ? Math.max(10, Math.min(run.planned_duration_s ?? 0, end + 60), end) : end],
    });
  };
  return { element, update };
}

const anyRow = (run, ...fields) => run.timeline.some((row) => fields.some((field) => row[field]));

function eventList(events) {
  const when = ({ t, until }) => (until - t >= 1 ? `${clock(Math.round(t))}–${clock(Math.round(until))}` : clock(t));
  const item = (event, i) => h("li", h("b", i + 1), h("time", when(event)), h("span", event.text));
  return h("ol.events", { "aria-label": "Events" }, events.map(item));
}

export function rateChart() {
  const series = [
    { field: "sent", label: "sent", color: "sent", area: true, width: 3 },
    { field: "arrived", label: "arrived", color: "received" },
    // Filed by when they were due, which is all that an observer without arrival times knows.
    { value: (row) => (row.arrived == null ? row.received : null), label: "received", color: "received", width: 1.5 },
    { field: "planned", label: "planned", color: "planned", dashed: true, width: 1.5 },
  ];
  const events = part((run) => (run.events.length ? run.events : null), eventList);
  const wanted = (run) => isLive(run) || run.timeline.length > 0 || run.events.length > 0;
  const note = "Messages a second";
  return overTime(
    { title: "Rate", note, series, y: RATE_AXIS, height: 260, perSecond: true, ofPlace: "as received", wanted },
    events,
  );
}

const COUNT_AXIS = { tick: (n) => (Number.isInteger(n) ? compact(n) : ""), tip: count };

export function backlogChart() {
  // Some messages are always on their way. A second's worth of them is a backlog.
  const isBehind = (run) => {
    const fastest = run.timeline.reduce((most, row) => Math.max(most, row.sent), 0) / (run.timeline_step_s || 1);
    return run.timeline.some((row) => row.backlog > fastest);
  };
  return overTime({
    title: "Backlog",
    ofPlace: "measured",
    note: "Due and not yet seen, less what never arrives",
    y: COUNT_AXIS,
    height: 160,
    wanted: (run) => isBehind(run) || (run.delivery?.outages?.length > 0 && anyRow(run, "backlog")),
    series: [{ field: "backlog", label: "backlog", color: "latency", area: true }],
  });
}

export function delayAndLossCharts() {
  return group("div.columns", [
    overTime({
      title: "Latency",
      ofPlace: "measured",
      note: "From due to seen",
      y: MILLIS_AXIS,
      wanted: (run) => anyRow(run, "latency_max_ms", "latency_p99_ms"),
      series: [
        { field: "latency_max_ms", label: "max", color: "planned", width: 1 },
        { field: "latency_p99_ms", label: "p99", color: "latency" },
        { field: "latency_p50_ms", label: "p50", color: "sent", area: true },
      ],
    }),
    overTime({
      title: "Loss",
      ofPlace: "measured",
      note: "Lost on the way, or never sent",
      y: COUNT_AXIS,
      wanted: (run) => anyRow(run, "lost", "failed", "skipped"),
      series: [
        { field: "skipped", label: "skipped", color: "skipped", area: true, skipZero: true },
        { field: "failed", label: "failed", color: "latency", area: true, skipZero: true },
        { field: "lost", label: "lost", color: "lost", area: true },
      ],
    }),
    overTime({
      title: "Send lag",
      note: "From due to sent",
      y: MILLIS_AXIS,
      wanted: (run) => anyRow(run, "lag_max_ms"),
      series: [{ value: (row) => (row.sent || row.lag_max_ms ? row.lag_max_ms : null), label: "max", color: "sent", area: true }],
    }),
  ]);
}

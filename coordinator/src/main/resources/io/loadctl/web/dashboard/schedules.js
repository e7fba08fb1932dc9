// The schedules, and each one's trend over its runs.
import { chart } from "../view/chart.js";
import { badge, card, group, h, part, table } from "../view/dom.js";
import { NONE, decimal, isLive, moment } from "../view/format.js";
import { MILLIS_AXIS, RATE_AXIS } from "../view/timeline.js";
import { get, path, post } from "./api.js";
import { empty, feedback, heading } from "./controls.js";
import { historyTable } from "./runs.js";

const TREND_RUNS = 60;
const TONES = { passed: "good", failed: "bad", refused: "bad", missed: "warn", skipped: "warn" };

const firingBadge = ({ outcome }) => badge(outcome, TONES[outcome] ?? "live");
const nextOf = (schedule) => (schedule.paused ? badge("paused", "warn") : moment(schedule.next[0]));

function actions(schedule, attempt) {
  const route = path`v1/schedules/${schedule.name}`;
  const toggle = attempt(async () => {
    await post(`${route}/${schedule.paused ? "resume" : "pause"}`);
  });
  const run = attempt(async () => {
    location.hash = path`#/runs/${(await post(`${route}/run`)).run_id}`;
  });
  return [
    h("button", { type: "button", onclick: toggle }, schedule.paused ? "Resume" : "Pause"),
    h("button", { type: "button", onclick: run }, "Run now"),
  ];
}

export function schedulesPage(setup) {
  const { line, attempt } = feedback();
  const columns = [
    { title: "Schedule", cell: ({ name }) => h("a.name", { href: path`#/schedules/${name}` }, name) },
    { title: "When", minor: true, cell: ({ cron, zone }) => [h("code", cron), h("span.muted", ` ${zone}`)] },
    { title: "Next", cell: (schedule) => h("span.prose", nextOf(schedule)) },
    { title: "Last", cell: ({ firings }) => (firings.length ? firingBadge(firings[0]) : NONE) },
    { title: "", number: true, minor: true, cell: (schedule) => h("span.tools", actions(schedule, attempt)) },
  ];
  const example = "loadctl schedule add nightly --cron '0 2 * * *' --agents all --target tcp://HOST:514";
  const list = part(
    (schedules) => schedules,
    (schedules) =>
      schedules.length ? h("section.card", table(columns, schedules)) : empty("There is no schedule. Add one with:", example),
  );
  const refresh = async () => {
    list.update(setup.embedded ? [] : await get("v1/schedules"));
    return true;
  };
  return { title: "Schedules", refresh, element: h("div.stack", heading("Schedules"), line, list.element) };
}

/** Runs stand at equal distances, oldest first; a cross marks each that failed. */
function trend(title, y, series) {
  let runs = [];
  const day = (i) => new Date(runs[i].started_at).toLocaleDateString("en-GB", { day: "numeric", month: "short" });
  const x = {
    steps: [1, 2, 5, 10, 20, 50],
    tick: (i) => (runs[i] ? day(i) : ""),
    tip: (i) => moment(runs[i]?.started_at),
  };
  const figure = chart({ label: title, series, x, y, height: 190 });
  const element = card(title, "", figure.element);
  const update = (model) => {
    runs = model.runs.toReversed();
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

const FIRING_COLUMNS = [
  { title: "Due", cell: ({ due, run_id }) => h(run_id ? "a.prose" : "span.prose", { href: run_id ? path`#/runs/${run_id}` : null }, moment(due)) },
  { title: "Outcome", cell: firingBadge },
  { title: "Detail", minor: true, cell: ({ detail }) => h("span.prose", detail) },
  { title: "Webhook", minor: true, cell: ({ webhook }) => h("span.prose", webhook || NONE) },
];

export function schedulePage(name) {
  const { line, attempt } = feedback();
  const share = (n) => `${decimal(n)}%`;
  const lossOf = ({ delivery, totals }) => (delivery?.lost == null || !totals?.sent ? null : (100 * delivery.lost) / totals.sent);
  const top = (schedule) =>
    heading(name, [h("code", schedule.cron), ` ${schedule.zone}, next: `, nextOf(schedule)], actions(schedule, attempt));
  const view = group("div.stack", [
    part(({ schedule }) => schedule, top),
    { element: line, update() {} },
    group("div.columns", [
      trend("Rate", RATE_AXIS, [{ label: "sent a second", color: "sent", of: (run) => run.totals?.rate }]),
      trend("Latency", MILLIS_AXIS, [
        { label: "p99", color: "latency", of: (run) => run.delivery?.latency_ms?.p99 },
        { label: "p50", color: "sent", of: (run) => run.delivery?.latency_ms?.p50 },
      ]),
      trend("Loss", { tick: share, tip: share }, [{ label: "lost", color: "lost", of: lossOf }]),
    ]),
    part(({ schedule }) => schedule.firings, (firings) => firings.length > 0 && card("Due times", "", table(FIRING_COLUMNS, firings))),
    part(({ runs }) => runs, (runs) => (runs.length ? card("Runs", "", historyTable(runs)) : empty("It has not run yet."))),
  ]);

  async function refresh() {
    const [schedules, runs] = await Promise.all([get("v1/schedules"), get(path`v1/runs?schedule=${name}&limit=${TREND_RUNS}`)]);
    const schedule = schedules.find((each) => each.name === name);
    if (!schedule) {
      throw Object.assign(new Error(`There is no schedule called "${name}".`), { status: 404 });
    }
    view.update({ schedule, runs: runs.filter((run) => !isLive(run)) });
    return true;
  }

  return { title: name, element: view.element, refresh };
}

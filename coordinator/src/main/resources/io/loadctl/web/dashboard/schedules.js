// The list of schedules, and each one's page.
import { badge, card, facts, group, h, part, table } from "../view/dom.js";
import { NONE, isLive, moment } from "../view/format.js";
import { get, path, post, remove } from "./api.js";
import { empty, feedback, heading } from "./controls.js";
import { historyCard } from "./history.js";
import { runStarter } from "./once.js";
import { trends } from "./trend.js";

const TREND_RUNS = 60;
const TONES = { passed: "good", failed: "bad", refused: "bad", unjudged: "warn", missed: "warn", skipped: "warn" };

/** A time that is queued or starting has an id, and no run yet. */
const WITH_RUN = ["running", "passed", "failed", "unjudged"];

const firingBadge = ({ outcome }) => badge(outcome, TONES[outcome] ?? "live");
const nextOf = (schedule) => (schedule.paused ? badge("paused", "warn") : moment(schedule.next[0]));

function lastOf({ last, firings }) {
  const running = firings.some(({ outcome }) => outcome === "running") && [badge("running", "live"), " "];
  return last ? [running, firingBadge(last), last.outcome !== "passed" && h("p.note.prose", last.detail)] : running || NONE;
}

function actions(schedule, attempt, start) {
  const route = path`v1/schedules/${schedule.name}`;
  const toggle = attempt(async () => {
    await post(`${route}/${schedule.paused ? "resume" : "pause"}`);
  });
  return [
    h("button", { type: "button", onclick: toggle }, schedule.paused ? "Resume" : "Pause"),
    h("button", { type: "button", onclick: attempt(() => start(`${route}/run`)) }, "Run now"),
  ];
}

export function schedulesPage(setup) {
  const { line, attempt } = feedback();
  const start = runStarter();
  const columns = [
    { title: "Schedule", cell: ({ name }) => h("a.name", { href: path`#/schedules/${name}` }, name) },
    { title: "When", minor: true, cell: ({ cron, zone }) => [h("code", cron), h("span.muted", ` ${zone}`)] },
    { title: "Next", cell: (schedule) => h("span.prose", nextOf(schedule)) },
    { title: "Last", cell: lastOf },
    { title: "", number: true, cell: (schedule) => h("span.tools", actions(schedule, attempt, start)) },
  ];
  const list = part(
    (schedules) => schedules,
    (schedules) => (schedules.length ? h("section.card", table(columns, schedules)) : empty("There is no schedule.")),
  );
  const refresh = async () => {
    list.update(setup.embedded ? [] : await get("v1/schedules"));
    return true;
  };
  const add = !setup.embedded && h("a.button", { href: "#/edit" }, "New schedule");
  return { title: "Schedules", refresh, element: h("div.stack", heading("Schedules", "", add), line, list.element) };
}

const FIRING_COLUMNS = [
  {
    title: "Due",
    cell: ({ due, run_id, outcome }) => (WITH_RUN.includes(outcome) ? h("a.prose", { href: path`#/runs/${run_id}` }, moment(due)) : h("span.prose", moment(due))),
  },
  { title: "Outcome", cell: firingBadge },
  { title: "Detail", minor: true, cell: ({ detail }) => detail && h("span.prose", detail) },
  { title: "Webhook", minor: true, cell: ({ webhook }) => webhook && h("span.prose", webhook) },
];

function description({ schedule, settings }) {
  const when = [
    ["next", schedule.paused ? badge("paused", "warn") : schedule.next.map((time) => h("div", moment(time)))],
    ["last", lastOf(schedule)],
    ["overlap", schedule.overlap],
    ["missed", schedule.missed],
    schedule.webhook && ["webhook", `${schedule.webhook} (${schedule.webhook_on})`],
    ["added by", schedule.added_by],
  ];
  const what = Object.entries(settings).map(([key, value]) => [key, h("code.prose", value)]);
  return h("div.columns.top-aligned", card("When it runs", "", facts(when.filter(Boolean))), card("What it runs", "", facts(what)));
}

export function schedulePage(name) {
  const { line, attempt } = feedback();
  const start = runStarter();
  const drop = attempt(async () => {
    if (confirm(`Remove the schedule ${name}? Its reports stay.`)) {
      await remove(path`v1/schedules/${name}`);
      location.hash = "#/schedules";
    }
  });
  const top = ({ schedule }) =>
    schedule
      ? heading(
          name,
          [h("code", schedule.cron), ` ${schedule.zone}`],
          actions(schedule, attempt, start),
          h("a.button", { href: path`#/edit/${name}` }, "Change"),
          h("button.danger", { type: "button", onclick: drop }, "Remove"),
        )
      : heading(name, "There is no schedule of this name now. It may have been removed.");
  const view = group("div.stack", [
    part(({ schedule }) => ({ schedule }), top),
    { element: line, update() {} },
    part(({ schedule, settings }) => schedule && { schedule, settings }, description),
    trends(),
    part(({ schedule }) => schedule?.firings, (firings) => firings.length > 0 && card("Due times", "", table(FIRING_COLUMNS, firings))),
    historyCard("Runs", ({ runs }) => runs),
  ]);

  async function refresh() {
    const [shown, runs] = await Promise.all([get(path`dashboard/schedules/${name}`), get(path`v1/runs?schedule=${name}&limit=${TREND_RUNS}`)]);
    view.update({ ...shown, runs: runs.filter((run) => !isLive(run)) });
    return true;
  }

  return { title: name, element: view.element, refresh };
}

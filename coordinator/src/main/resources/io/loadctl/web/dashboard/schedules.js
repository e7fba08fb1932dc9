// The list of schedules, and each one's page.
import { badge, card, facts, group, h, part, table } from "../view/dom.js";
import { NONE, isLive, moment, sentence } from "../view/format.js";
import { get, isPassing, path, post, remove } from "./api.js";
import { empty, feedback, heading, notShown } from "./controls.js";
import { dropDraft } from "./drafts.js";
import { inFormTerms } from "./fields.js";
import { historyCard } from "./history.js";
import { runStarter } from "./once.js";
import { draftName, draftOf } from "./schedule-draft.js";
import { trends } from "./trend.js";

const TREND_RUNS = 60;
const WARNINGS_EVERY_MS = 10_000;
const TONES = { passed: "good", failed: "bad", refused: "bad", unjudged: "warn", missed: "warn", skipped: "warn" };

/** A time that is queued or starting has an id, and no run yet. */
const WITH_RUN = ["running", "passed", "failed", "unjudged"];

const firingBadge = ({ outcome }) => badge(outcome, TONES[outcome] ?? "live");
const reasonOf = (message, { keys }) => sentence(inFormTerms(message, keys.map((key) => key.name)));
const nextTimes = ({ paused, next }, most) => (paused ? badge("paused", "warn") : next.slice(0, most).map((time) => h("div.time", moment(time))));
const draftLink = (name) => h("a.badge.warn", { href: path`#/edit/${name}` }, "unsaved draft");

export const missingSchedule = (name) => notShown(`There is no schedule named ${name}. It may have been removed.`, "#/schedules", "All schedules");

function lastOf({ last, running }) {
  const live = running && [badge("running", "live"), " "];
  return last ? [live, firingBadge(last), last.outcome !== "passed" && h("p.note.prose", last.detail)] : live || NONE;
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
  const { attempt } = feedback();
  const start = runStarter();
  let schedules = [];
  let refusal;
  // In a long list, only the row of the button is sure to be in view.
  const attemptIn = (name) => (action) =>
    attempt(async () => {
      refusal = await action().catch((error) => ({ name, text: reasonOf(error.message, setup), passing: Boolean(isPassing(error)) }));
      draw();
      list.element.querySelector(".notice")?.scrollIntoView({ block: "nearest" });
    });
  const refusalIn = (name) => refusal?.name === name && h("p.notice.bad", { role: "alert", "data-passing": refusal.passing }, refusal.text);
  const columns = [
    { title: "Schedule", cell: (schedule) => [h("a.name", { href: path`#/schedules/${schedule.name}` }, schedule.name), draftOf(schedule) && [" ", draftLink(schedule.name)]] },
    { title: "When", minor: true, cell: ({ cron, zone }) => h("span.prose", h("code", cron), h("span.muted", ` ${zone}`)) },
    { title: "Next", cell: (schedule) => nextTimes(schedule, 1) },
    { title: "Last", cell: lastOf },
    { title: "", number: true, cell: (schedule) => [h("span.tools", actions(schedule, attemptIn(schedule.name), start)), refusalIn(schedule.name)] },
  ];
  const list = part(
    (model) => model,
    () => (schedules.length ? h("section.card.schedules", table(columns, schedules)) : empty("There is no schedule.")),
  );
  function draw() {
    // The error of an outage has been hidden, because the coordinator is back.
    if (list.element.querySelector(".notice[hidden]") && refusal?.passing) {
      refusal = null;
    }
    list.update({ schedules, refusal });
  }
  const refresh = async () => {
    schedules = setup.embedded ? [] : await get("v1/schedules");
    draw();
    return true;
  };
  const add = !setup.embedded && h("a.button", { href: "#/edit" }, "New schedule");
  return { title: "Schedules", refresh, element: h("div.stack", heading("Schedules", "", add), list.element) };
}

const FIRING_COLUMNS = [
  {
    title: "Due",
    cell: ({ due, run_id, outcome }) => (WITH_RUN.includes(outcome) ? h("a.time", { href: path`#/runs/${run_id}` }, moment(due)) : h("span.time", moment(due))),
  },
  { title: "Outcome", cell: firingBadge },
  { title: "Detail", minor: true, cell: ({ detail }) => detail && h("span.prose", detail) },
];
const WEBHOOK_COLUMN = { title: "Webhook", minor: true, cell: ({ webhook }) => webhook && h("span.prose", webhook) };

function firingsCard(firings) {
  const columns = firings.some(({ webhook }) => webhook) ? [...FIRING_COLUMNS, WEBHOOK_COLUMN] : FIRING_COLUMNS;
  return firings.length > 0 && card("Due times", "", table(columns, firings));
}

function description({ schedule, settings }) {
  const when = [
    ["next", nextTimes(schedule)],
    ["last", lastOf(schedule)],
    ["overlap", schedule.overlap],
    ["missed", schedule.missed],
    schedule.webhook && ["webhook", `${schedule.webhook} (${schedule.webhook_on})`],
    ["added by", schedule.added_by],
    schedule.version !== schedule.first_version && ["changed by", schedule.changed_by],
  ];
  const what = Object.entries(settings).map(([key, value]) => [key, h("code.prose", value)]);
  return h("div.columns.top-aligned", card("When it runs", "", facts(when.filter(Boolean))), card("What it runs", "", facts(what)));
}

/** Why the fleet could not start the run now. The agents are asked for that, so the page does not wait for it. */
function warningsPart(setup, name) {
  const notices = part(
    (warnings) => warnings,
    (warnings) => warnings.map((warning) => h("p.notice.warn", { role: "status" }, reasonOf(warning, setup))),
  );
  let asked;
  const update = ({ schedule }) => {
    // Its own run may be what leaves no room for another.
    if (!schedule || schedule.running) {
      asked = null;
      notices.update([]);
    } else if (asked?.version !== schedule.version || Date.now() - asked.at > WARNINGS_EVERY_MS) {
      const mine = (asked = { version: schedule.version, at: Date.now() });
      // The page's own refresh tells of an outage.
      get(path`dashboard/schedules/${name}/warnings`).then((warnings) => asked === mine && notices.update(warnings), () => {});
    }
  };
  return { element: notices.element, update };
}

export function schedulePage(setup, name) {
  const { line, attempt } = feedback();
  const start = runStarter();
  const drop = attempt(async () => {
    if (confirm(`Remove the schedule ${name}? Its reports stay.`)) {
      await remove(path`v1/schedules/${name}`);
      dropDraft(draftName(name));
      location.hash = "#/schedules";
    }
  });
  const top = ({ schedule }) =>
    schedule
      ? heading(
          name,
          [h("code", schedule.cron), ` ${schedule.zone} `, draftOf(schedule) && draftLink(name)],
          actions(schedule, attempt, start),
          h("a.button", { href: path`#/edit/${name}` }, "Change"),
          h("button.danger", { type: "button", onclick: drop }, "Remove"),
        )
      : h("div.stack", heading(name), missingSchedule(name));
  const view = group("div.stack", [
    part(({ schedule }) => ({ schedule }), top),
    { element: line, update() {} },
    warningsPart(setup, name),
    part(({ schedule, settings }) => schedule && { schedule, settings }, description),
    trends(),
    part(({ schedule }) => schedule?.firings, firingsCard),
    historyCard("Runs", ({ runs }) => runs),
  ]);

  async function refresh() {
    const [shown, runs] = await Promise.all([get(path`dashboard/schedules/${name}`), get(path`v1/runs?schedule=${name}&limit=${TREND_RUNS}`)]);
    view.update({ ...shown, runs: runs.filter((run) => !isLive(run)) });
    return true;
  }

  return { title: name, element: view.element, refresh };
}

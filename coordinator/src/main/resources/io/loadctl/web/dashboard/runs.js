// The runs that are going on, and the history.
import { card, group, h, part, table } from "../view/dom.js";
import { clock, count, isLive, percent, rate } from "../view/format.js";
import { targetsOf } from "../view/summary.js";
import { get, post } from "./api.js";
import { empty, feedback, heading, runBadge, runLink } from "./controls.js";
import { historyCard } from "./history.js";

const PAGE = 50;

const LIVE_COLUMNS = [
  { title: "Run", cell: runLink },
  { title: "State", cell: runBadge },
  { title: "Target", minor: true, cell: (run) => h("span.prose", targetsOf(run.spec)) },
  { title: "Sent", number: true, minor: true, cell: ({ totals }) => count(totals?.sent) },
  { title: "Of plan", number: true, cell: ({ totals }) => h(totals?.unknown > 0 ? "span.fault" : "span", percent(totals?.sent, totals?.planned)) },
  { title: "Mean rate", number: true, cell: ({ totals }) => rate(totals?.rate) },
  {
    title: "Time",
    number: true,
    cell: ({ duration_s: done, planned_duration_s: all }) => [
      all > 0 && h("progress.minor", { max: all, value: done, "aria-label": "Progress" }),
      clock(done),
      all > 0 && h("span.minor", ` of ${clock(all)}`),
    ],
  },
];

export function runsPage() {
  const { line, attempt } = feedback();
  let limit = PAGE;
  const stopAll = attempt(async () => {
    if (confirm("Stop every run on this fleet?")) {
      await post("v1/stop-all");
    }
  });
  const older = attempt(async () => {
    limit += PAGE;
    await refresh();
  });
  const stop = h("button.danger", { type: "button", onclick: stopAll }, "Stop all");
  const more = h("div.tools", h("button", { type: "button", onclick: older }, "Show older runs"));
  const lists = group("div.stack", [
    part((runs) => runs.filter(isLive), (live) => live.length > 0 && card("Now", "", table(LIVE_COLUMNS, live))),
    historyCard("History", (runs) => runs.filter((run) => !isLive(run))),
    part((runs) => runs.length === 0, (none) => none && empty("Nothing has run yet. Choose New run, or type:", "loadctl start --agents all --target tcp://HOST:514")),
  ]);

  async function refresh() {
    const runs = await get(`v1/runs?limit=${limit}`);
    lists.update(runs);
    stop.hidden = !runs.some(isLive);
    more.hidden = runs.length < limit;
    return true;
  }

  return { title: "Runs", refresh, element: h("div.stack", heading("Runs", "", stop), line, lists.element, more) };
}

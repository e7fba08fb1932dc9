// Finished runs, of which any two can be picked to compare.
import { fault } from "../view/agents.js";
import { card, h, part, table } from "../view/dom.js";
import { NONE, duration, millis, moment, percent, rate } from "../view/format.js";
import { path } from "./api.js";
import { runBadge, runLink } from "./controls.js";

const compareLink = (a, b) => path`#/compare/${a.id}/${b.id}`;

/** select gives the runs, newest first. */
export function historyCard(title, select) {
  let picked = [];
  let runs = [];

  const pick = (run) => {
    const onchange = ({ target }) => {
      picked = target.checked ? [...picked, run.id].slice(-2) : picked.filter((id) => id !== run.id);
      shown.update();
    };
    const label = `Pick ${run.name || run.id} of ${moment(run.started_at)} to compare`;
    return h("input", { type: "checkbox", checked: picked.includes(run.id), "aria-label": label, onchange });
  };
  const withEarlier = (run) => {
    const before = run.name && runs.slice(runs.indexOf(run) + 1).find(({ name }) => name === run.name);
    return before && h("a", { href: compareLink(before, run), title: "Compare with the run of this name before it" }, "Compare");
  };
  const columns = [
    { title: "Run", cell: (run) => h("span.picked", pick(run), runLink(run)) },
    { title: "Result", cell: runBadge },
    { title: "Started", minor: true, cell: (run) => h("span.muted", moment(run.started_at)) },
    { title: "Length", number: true, minor: true, cell: (run) => duration(run.duration_s) },
    { title: "Rate", number: true, cell: ({ totals }) => rate(totals?.rate) },
    { title: "Of plan", number: true, minor: true, cell: ({ totals }) => percent(totals?.sent, totals?.planned) },
    { title: "Lost", number: true, minor: true, cell: ({ delivery }) => (delivery ? fault(delivery.lost) : NONE) },
    { title: "p99", number: true, minor: true, cell: ({ delivery }) => millis(delivery?.latency_ms?.p99) },
    { title: "", number: true, minor: true, cell: withEarlier },
  ];
  const render = () => {
    const [newer, older] = runs.filter(({ id }) => picked.includes(id));
    const both = older && h("div.tools.pinned", h("a.button.primary", { href: compareLink(older, newer) }, "Compare the two"));
    return runs.length > 0 && card(title, runs.length > 1 && "Tick two runs to compare them", table(columns, runs), both);
  };
  const shown = part(() => ({ runs, picked }), render);
  const update = (model) => {
    runs = select(model);
    shown.update();
  };
  return { element: shown.element, update };
}

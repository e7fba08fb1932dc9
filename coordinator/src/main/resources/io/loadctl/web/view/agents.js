// The agents of a run: the heat map, and a table that starts with the worst.
import { badge, card, h, part, table } from "./dom.js";
import { count, millis, percent } from "./format.js";
import { heatMap, worstFirst } from "./heatmap.js";

const FIRST_ROWS = 8;
const STATE_TONES = { lost: "bad", failed: "bad", left: "warn", silent: "warn", unassigned: "warn", sending: "live" };

/** A count that should be zero, and stands out when it is not. */
export const fault = (n) => h(n > 0 ? "span.fault" : "span.muted", count(n));

const AGENT_COLUMNS = [
  { title: "Agent", cell: (a) => h("span.name", { title: a.name }, a.name) },
  { title: "State", cell: (a) => badge(a.state, STATE_TONES[a.state] ?? "plain") },
  { title: "Planned", number: true, minor: true, cell: (a) => count(a.planned) },
  { title: "Sent", number: true, cell: (a) => count(a.sent) },
  { title: "Of plan", number: true, cell: (a) => percent(a.sent, a.planned) },
  { title: "Skipped", number: true, minor: true, cell: (a) => fault(a.skipped) },
  { title: "Failed", number: true, minor: true, cell: (a) => fault(a.failed) },
  { title: "Unknown", number: true, minor: true, cell: (a) => fault(a.unknown) },
  { title: "Lag p99", number: true, minor: true, cell: (a) => millis(a.lag_ms?.p99) },
  { title: "Held back by", minor: true, cell: (a) => a.limited_by !== "none" && a.limited_by },
];

/** A table of the first agents, and the tools that find one by its words or show them all. */
export function agentList(columns, firstRows, wordsOf, alwaysSearchable = false) {
  const filter = h("input", { type: "search", placeholder: "Find an agent", "aria-label": "Find an agent" });
  const more = h("button", { type: "button" });
  const tools = h("div.tools", filter, more);
  const rows = part((shown) => shown, (shown) => (shown.length ? table(columns, shown) : h("p.muted", "No agent has all these words.")));
  let agents = [];
  let all = false;

  function update(newest = agents) {
    agents = newest;
    const words = filter.value.toLowerCase().split(/\s+/);
    const found = agents.filter((a) => words.every((word) => wordsOf(a).toLowerCase().includes(word)));
    rows.update(all ? found : found.slice(0, firstRows));
    tools.hidden = !alwaysSearchable && agents.length <= firstRows && !filter.value;
    more.hidden = found.length <= firstRows;
    more.textContent = all ? "Show fewer" : `Show all ${count(found.length)}`;
  }

  filter.addEventListener("input", () => update());
  more.addEventListener("click", () => {
    all = !all;
    update();
  });
  return { element: rows.element, tools, update };
}

export function agentsCard() {
  const heat = heatMap();
  const list = agentList(AGENT_COLUMNS, FIRST_ROWS, (agent) => agent.name);
  const element = card("Agents", "Furthest behind first", heat.element, list.element, list.tools);
  const update = (run) => {
    const agents = worstFirst(run);
    element.hidden = agents.length === 0;
    heat.draw(run, agents);
    list.update(agents);
  };
  return { element, update };
}

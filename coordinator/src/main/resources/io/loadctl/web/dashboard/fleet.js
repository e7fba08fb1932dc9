// The agents and sinks that are connected.
import { agentList } from "../view/agents.js";
import { badge, card, h, part, table } from "../view/dom.js";
import { NONE, count, decimal, millis, rate } from "../view/format.js";
import { tiles } from "../view/summary.js";
import { get, path } from "./api.js";
import { empty, heading } from "./controls.js";

const FIRST_ROWS = 50;
const TONES = { idle: "plain", busy: "live", leaving: "warn", silent: "warn" };

const labelsOf = (agent) => Object.entries(agent.labels).map((label) => label.join("=")).sort();

const chips = (items) => items.length > 0 && h("span.chips", items);

const COLUMNS = [
  { title: "Agent", cell: (a) => h("span.name", { title: a.name }, a.name) },
  { title: "State", cell: (a) => badge(a.state, TONES[a.state] ?? "plain") },
  { title: "Runs", cell: (a) => chips(a.runs.map((id) => h("a", { href: path`#/runs/${id}` }, id))) },
  { title: "Labels", minor: true, cell: (a) => chips(labelsOf(a).map((label) => h("code", label))) },
  { title: "Weight", number: true, minor: true, cell: (a) => decimal(a.weight) },
  { title: "Rate limit", number: true, minor: true, cell: (a) => (a.max_rate ? rate(a.max_rate) : NONE) },
  { title: "Clock offset", number: true, minor: true, cell: (a) => millis(a.clock_offset_ms) },
  { title: "Version", number: true, minor: true, cell: (a) => h("span.muted", a.version) },
];

const SINK_COLUMNS = [
  { title: "Sink", cell: (sink) => h("span.name", sink.name) },
  { title: "Listens", minor: true, cell: (sink) => chips(sink.listen.map((url) => h("code", url))) },
  { title: "Version", number: true, minor: true, cell: (sink) => h("span.muted", sink.version || NONE) },
];

const sinksCard = (sinks) =>
  card("Sinks", "They observe runs that have verify: fleet", sinks.length ? table(SINK_COLUMNS, sinks) : h("p.muted", "No sink has joined."));

function summary(agents) {
  const inState = (state) => count(agents.filter((agent) => agent.state === state).length);
  return [
    { key: "agents", label: "Connected", value: count(agents.length) },
    { key: "busy", label: "Busy", value: inState("busy") },
    { key: "idle", label: "Idle", value: inState("idle") },
    agents.some(({ state }) => state === "silent") && { key: "silent", label: "Silent", value: inState("silent"), tone: "warn" },
  ];
}

export function fleetPage({ embedded }) {
  const sinks = part((all) => (embedded ? null : all), sinksCard);
  const figures = part(summary, tiles);
  const list = agentList(COLUMNS, FIRST_ROWS, (agent) => [agent.name, ...labelsOf(agent)].join(" "), true);
  const listed = h("section.card", list.tools, list.element);
  const none = empty("No agent has joined. On each node, run:", "loadctl agent --coordinator HOST:PORT");
  const byName = new Intl.Collator("en", { numeric: true }).compare;

  async function refresh() {
    const [agents, joined] = await Promise.all([get("v1/agents"), get("v1/sinks")]);
    agents.sort((a, b) => byName(a.name, b.name));
    sinks.update(joined);
    figures.update(agents);
    list.update(agents);
    listed.hidden = agents.length === 0;
    none.hidden = agents.length > 0;
    return true;
  }

  return { title: "Fleet", refresh, element: h("div.stack", heading("Fleet"), figures.element, listed, none, sinks.element) };
}

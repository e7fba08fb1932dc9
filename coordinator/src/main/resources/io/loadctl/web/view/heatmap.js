// Agents by time, coloured by how much of its plan each one sent.
import { fill, h, onRepaint, placeTip, themeColor } from "./dom.js";
import { clock, count, percent, plural } from "./format.js";
import { settledUntil } from "./timeline.js";

/** Each shade, with the largest share of an interval's plan that may be missing in it. */
const SHADES = [
  { upTo: 0.02, color: "heat-0", label: "on plan" },
  { upTo: 0.1, color: "heat-1", label: "2–10% short" },
  { upTo: 0.5, color: "heat-2", label: "10–50%" },
  { upTo: 1, color: "heat-3", label: "over 50%" },
];
const ALL_NAMED_UP_TO = 12;
const MOST_NAMED = 6;
const NAMED_ROW_PX = 20;
const CROWD_PX = 120;

export const unsent = (agent) => agent.failed + agent.skipped + agent.unknown;

/** The share of interval i's plan that is missing, or -1 where there was nothing to send. */
function shortfall(agent, i) {
  const planned = agent.planned_by_interval[i] ?? 0;
  const sent = agent.sent_by_interval[i] ?? 0;
  if (planned === 0) {
    return sent > 0 ? 0 : -1;
  }
  // At low rates, one message that crosses into the next interval would look like an outage.
  const slack = unsent(agent) > 0 ? 0 : 1;
  return Math.max(0, planned - sent - slack) / planned;
}

/** Those that left most of their plan unsent come first, then those that were late. */
export function worstFirst(run) {
  const intervals = intervalCount(run);
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  const scored = run.agents.map((agent) => {
    let late = 0;
    for (let i = 0; i < intervals; i++) {
      late += shortfall(agent, i) > SHADES[0].upTo ? shortfall(agent, i) : 0;
    }
    return { ...agent, late, missing: unsent(agent) / (agent.planned || 1) };
  });
  return scored.sort((a, b) => b.missing - a.missing || b.late - a.late || byName(a.name, b.name));
}

function intervalCount(run) {
  const known = run.agents.reduce((n, agent) => Math.max(n, agent.planned_by_interval.length), 0);
  return Math.max(0, Math.min(known, Math.floor(settledUntil(run) / (run.agent_step_s || 1))));
}

/**
 * The stragglers get a named row each. The others share thin rows, each of which shows the worst of
 * its agents, so that no number of healthy agents can hide a sick one.
 */
function layOut(agents) {
  const behind = agents.filter((agent) => agent.missing > 0 || agent.late > 0);
  const named = agents.length <= ALL_NAMED_UP_TO ? agents : behind.slice(0, MOST_NAMED);
  const rows = named.map((agent, i) => ({ agents: [agent], top: i * NAMED_ROW_PX, height: NAMED_ROW_PX }));
  const crowd = agents.slice(named.length);
  const perRow = Math.ceil(crowd.length / (CROWD_PX / 3));
  const height = Math.min(12, Math.floor(CROWD_PX / Math.ceil(crowd.length / perRow)));
  const start = rows.length ? rows.length * NAMED_ROW_PX + 6 : 0;
  for (let i = 0; i < crowd.length; i += perRow) {
    rows.push({ agents: crowd.slice(i, i + perRow), top: start + (i / perRow) * height, height });
  }
  return { rows, named, crowd };
}

const worstAt = (row, i) => row.agents.reduce((a, b) => (shortfall(b, i) > shortfall(a, i) ? b : a));

export function heatMap() {
  const canvas = h("canvas", { role: "img", "aria-label": "Agents by time; the table has the figures" });
  const tip = h("div.tip", { hidden: true });
  const area = h("div.cells", { onpointermove, onpointerleave: () => (tip.hidden = true) }, canvas, tip);
  const names = h("div.names");
  const ticks = h("div.ticks");
  const key = ({ color, label }) =>
    h("span.key", h("i.swatch.block", { style: { color: `var(--${color})` } }), label);
  const legend = h("div.legend", [...SHADES, { color: "grid", label: "no quota" }].map(key));
  const element = h("figure.heat", legend, h("div.heat-grid", names, area, h("div"), ticks));
  let map = { rows: [], intervals: 0, step: 1 };
  onRepaint(area, paint);

  function paint() {
    const px = devicePixelRatio;
    const bottom = map.rows.length ? map.rows.at(-1).top + map.rows.at(-1).height : 0;
    canvas.width = area.clientWidth * px;
    canvas.height = bottom * px;
    canvas.style.height = `${bottom}px`;
    const context = canvas.getContext("2d");
    const colors = SHADES.map((shade) => themeColor(shade.color));
    const idle = themeColor("grid");
    const width = canvas.width / map.intervals;
    const gap = width > 8 * px ? px : 0;
    for (const row of map.rows) {
      for (let i = 0; i < map.intervals; i++) {
        const missing = shortfall(worstAt(row, i), i);
        const left = Math.round(i * width);
        const right = Math.round((i + 1) * width) - gap;
        context.fillStyle = missing < 0 ? idle : colors[SHADES.findIndex((s) => missing <= s.upTo)];
        context.fillRect(left, row.top * px, Math.max(1, right - left), (row.height - (row.height >= 10 ? 1 : 0)) * px);
      }
    }
  }

  function onpointermove(event) {
    const box = canvas.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left, event.clientY - box.top];
    const row = map.rows.find(({ top, height }) => y >= top && y < top + height);
    tip.hidden = true;
    if (row) {
      const i = Math.min(map.intervals - 1, Math.floor((x / box.width) * map.intervals));
      const agent = worstAt(row, i);
      const [sent, planned] = [agent.sent_by_interval[i] ?? 0, agent.planned_by_interval[i] ?? 0];
      const text = `${count(sent)} of ${count(planned)} at ${clock(i * map.step)}`;
      placeTip(tip, x, y + 12, h("strong", agent.name), h("div", text, h("b", percent(sent, planned))));
    }
  }

  function draw(run, agents) {
    const { rows, named, crowd } = layOut(agents);
    map = { rows, intervals: intervalCount(run), step: run.agent_step_s || 1 };
    element.hidden = map.intervals === 0;
    const label = (agent) => h("div", { title: agent.name }, agent.name);
    const rest = plural(crowd.length, named.length ? "other" : "agent");
    fill(names, named.map(label), crowd.length > 0 && h("div.crowd", rest));
    const end = map.intervals * map.step;
    fill(ticks, (end % 2 ? [0, end] : [0, end / 2, end]).map((t) => h("span", clock(t))));
    paint();
  }

  return { element, draw };
}

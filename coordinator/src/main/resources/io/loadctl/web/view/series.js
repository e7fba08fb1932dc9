// A chart for each name among a run's series, with a line for each set of labels.
import { fill, h } from "./dom.js";
import { bytes, compact, decimal, millis } from "./format.js";
import { overTime } from "./timeline.js";

const LINE_COLORS = ["sent", "received", "latency", "skipped", "lost", "planned"];
const MERGE_TEXTS = { mean: "The mean", max: "The peak", sum: "The sum" };
const UNIT_TEXTS = new Map([["bytes", bytes], ["seconds", (s) => millis(s * 1000)]]);

function seriesChart(name, all) {
  const [{ unit, merge }] = all;
  const text = UNIT_TEXTS.get(unit);
  const line = ({ key, labels }, i) => ({
    value: (row) => (Object.hasOwn(row.series ?? {}, key) ? row.series[key] : null),
    label: Object.values(labels).join(", ") || name,
    color: LINE_COLORS[i % LINE_COLORS.length],
    dashed: i >= LINE_COLORS.length,
    area: all.length === 1,
  });
  return overTime({
    title: name,
    note: `${MERGE_TEXTS[merge]} in each interval${text || !unit ? "" : `, in ${unit}`}`,
    y: { tick: text ?? compact, tip: text ?? ((n) => `${decimal(n)} ${unit}`) },
    height: 160,
    series: all.map(line),
  });
}

export function seriesCharts() {
  const element = h("div.stack");
  let charts = [];
  let shown = "";
  const update = (run) => {
    const series = run.series ?? [];
    const keys = JSON.stringify(series.map(({ key }) => key));
    if (keys !== shown) {
      shown = keys;
      const names = [...new Set(series.map(({ name }) => name))].sort();
      charts = names.map((name) => seriesChart(name, series.filter((each) => each.name === name)));
      fill(element, charts.map((each) => each.element));
    }
    charts.forEach((each) => each.update(run));
  };
  return { element, update };
}

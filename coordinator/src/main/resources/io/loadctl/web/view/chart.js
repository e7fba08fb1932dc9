// One chart on uPlot, with a legend, a tip and a cursor that also work from the keyboard.
import { fill, h, onRepaint, placeTip, themeColor } from "./dom.js";
import { NONE } from "./format.js";

const FONT = "system-ui, sans-serif";

/**
 * series: [{label, color, area, dashed, width}]. x and y: {tick(value), tip(value)}, and for x also
 * steps, the distances allowed between ticks. Unless stepped, the values are joined points.
 */
export function chart({ label, series, x, y, stepped = false, height = 220 }) {
  const tip = h("div.tip", { hidden: true, role: "status" });
  const frame = h("div.plot", { tabindex: 0, role: "group", "aria-label": label, onkeydown, onblur });
  const keys = series.map((line, i) =>
    h(
      "button.key",
      { type: "button", "aria-pressed": "true", onclick: () => toggle(i) },
      swatch(line),
      h("span.prose", line.label),
    ),
  );
  let shown = { columns: [[], ...series.map(() => [])], marks: [] };

  const axis = (scale, more) => ({
    stroke: () => themeColor("muted"),
    font: `12px ${FONT}`,
    ticks: { show: false },
    grid: { stroke: () => themeColor("grid"), width: 1 },
    values: (_, ticks) => ticks.map(scale.tick),
    ...more,
  });
  const options = {
    width: 300,
    height,
    padding: [20, 20, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false }, points: { size: 7 } },
    scales: {
      x: { time: false, range: (_, min, max) => shown.range ?? [min, max] },
      y: { range: (_, min, max) => [0, max > 0 ? max * 1.1 : 1] },
    },
    axes: [
      axis(x, { grid: { show: false }, size: 28, space: 72, ...(x.steps && { incrs: x.steps }) }),
      axis(y, { size: 58, space: 36 }),
    ],
    series: [{}, ...series.map((line) => styleOf(line, stepped))],
    hooks: { draw: [(u) => drawMarks(u, shown.marks)], setCursor: [showTip] },
  };
  const plot = new uPlot(options, shown.columns, frame);
  frame.append(tip);
  onRepaint(frame, () => plot.setSize({ width: frame.clientWidth, height }));

  function toggle(i) {
    const show = !plot.series[i + 1].show;
    plot.setSeries(i + 1, { show });
    keys[i].setAttribute("aria-pressed", String(show));
  }

  function showTip(u) {
    const at = u.cursor.idx;
    if (at == null || u.data[0][at] == null) {
      fill(tip).hidden = true;
      return;
    }
    const value = (i) => (shown.columns[i + 1][at] == null ? NONE : y.tip(shown.columns[i + 1][at]));
    const row = (line, i) => !keys[i].hidden && h("div", swatch(line), line.label, h("b", value(i)));
    const left = u.over.offsetLeft + u.cursor.left;
    placeTip(tip, left, 16, h("strong", x.tip(u.data[0][at])), series.map(row));
  }

  function onkeydown(event) {
    const last = plot.data[0].length - (stepped ? 2 : 1);
    const now = plot.cursor.idx ?? -1;
    const next = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: last }[event.key];
    if (next != null && last >= 0) {
      event.preventDefault();
      const value = plot.data[0][Math.max(0, Math.min(last, next))];
      plot.setCursor({ left: plot.valToPos(value, "x") + 0.5, top: 1 });
    }
  }

  function onblur() {
    plot.setCursor({ left: -10, top: -10 });
  }

  return {
    element: h("figure.chart", h("div.legend", keys), frame),
    /** columns: the x values, then each series' values. marks: [{at, until, color, text}]. range: that of x. */
    draw({ columns, marks = [], range }) {
      shown = { columns, marks, range };
      keys.forEach((key, i) => (key.hidden = columns[i + 1].every((value) => value == null)));
      plot.setData(stepped ? columns.map(withLastStep) : columns);
    },
  };
}

/** uPlot ends a line at its last value, so that value's interval would not be drawn. */
function withLastStep(column) {
  const last = column.findLastIndex((value) => value != null);
  return column.map((value, i) => (i === last + 1 ? (column[last] ?? null) : value));
}

function swatch(line) {
  return h(line.dashed ? "i.swatch.dashed" : "i.swatch", { style: { color: `var(--${line.color})` } });
}

function styleOf(line, stepped) {
  const color = () => themeColor(line.color);
  return {
    stroke: color,
    width: line.width ?? 2,
    ...(line.area && { fill: () => `${color()}24` }),
    ...(line.dashed && { dash: [5 * devicePixelRatio, 4 * devicePixelRatio] }),
    ...(stepped && { paths: uPlot.paths.stepped({ align: 1, alignGaps: 1 }) }),
    points: { show: !stepped, size: 7, fill: color },
  };
}

/** A dotted line for each mark, a band if it lasts, and its text above wherever that covers no other. */
function drawMarks({ ctx, bbox, valToPos }, marks) {
  const px = devicePixelRatio;
  let taken = -Infinity;
  ctx.save();
  ctx.font = `600 ${11 * px}px ${FONT}`;
  ctx.textAlign = "center";
  ctx.textBaseline = "bottom";
  ctx.strokeStyle = ctx.fillStyle = themeColor("mark");
  ctx.lineWidth = px;
  ctx.setLineDash([2 * px, 3 * px]);
  for (const mark of marks) {
    const left = valToPos(mark.at, "x", true);
    const half = ctx.measureText(mark.text).width / 2 + 3 * px;
    if (left < bbox.left || left > bbox.left + bbox.width + 1) {
      continue;
    }
    if (mark.until != null) {
      const right = Math.min(valToPos(mark.until, "x", true), bbox.left + bbox.width);
      const color = themeColor(mark.color ?? "mark");
      ctx.fillStyle = `${color}0c`;
      ctx.fillRect(left, bbox.top, right - left, bbox.height);
      ctx.fillStyle = `${color}99`;
      ctx.fillRect(left, bbox.top, right - left, 3 * px);
      ctx.fillStyle = themeColor("mark");
    }
    ctx.beginPath();
    ctx.moveTo(left, bbox.top);
    ctx.lineTo(left, bbox.top + bbox.height);
    ctx.stroke();
    if (left - half > taken) {
      ctx.fillText(mark.text, left, bbox.top - 3 * px);
      taken = left + half;
    }
  }
  ctx.restore();
}

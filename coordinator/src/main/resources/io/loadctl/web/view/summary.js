// The top of a report: the verdict, the few figures that decide, and the thresholds.
import { someOf } from "./details.js";
import { badge, h, part, prose } from "./dom.js";
import { NONE, bytes, clock, count, decimal, duration, isLive, millis, moment } from "./format.js";
import { goodSent, outcome, percent, plural, rate } from "./format.js";
import { placeFigures, showsPlaces } from "./places.js";

export function targetsOf(spec) {
  const targets = new Set(spec?.streams?.flatMap((stream) => stream.wire?.targets ?? []));
  return spec?.builtin_sink ? "the built-in sink" : [...targets].join(", ");
}

export const drillOf = (spec) => spec?.sink_faults?.join(", ");

export function verdictBlock({ word, tone, name, text, details }) {
  return h(
    `header.verdict.${tone}`,
    h("p.eyebrow", badge(word, tone), h("span.name", name)),
    h("h1", prose(text)),
    h("p.details", details.filter(Boolean).map((detail) => h("span", detail))),
  );
}

function progress(run) {
  const of = run.planned_duration_s == null ? "" : ` of ${clock(run.planned_duration_s)}`;
  const texts = { preparing: "agents are getting ready", draining: "waiting for the last messages" };
  const silent = [...new Set(run.agents.filter(({ state }) => state === "silent").map(({ name }) => name))];
  const trouble = silent.length ? `; ${someOf(silent)} ${silent.length === 1 ? "is" : "are"} silent` : "";
  return (texts[run.state] ?? `sending, ${clock(run.duration_s)}${of}`) + trouble;
}

export function verdictPart() {
  const select = (run) => {
    const [word, tone] = outcome(run);
    const agents = new Set(run.agents.filter((agent) => agent.state !== "unassigned").map(({ name }) => name)).size;
    const details = [
      moment(run.started_at),
      !isLive(run) && duration(run.duration_s),
      `${plural(agents, "agent")} → ${targetsOf(run.spec)}`,
      drillOf(run.spec) && `drill ${drillOf(run.spec)}`,
      run.schedule ? `schedule ${run.schedule}` : run.started_by && `started by ${run.started_by}`,
      run.checked_at && `checked ${moment(run.checked_at)} by ${run.checked_by}`,
      run.name && run.id,
    ];
    const text = isLive(run) ? progress(run) : run.verdict || `the run ${run.state}`;
    return { word, tone, name: run.name || run.id, text, details };
  };
  return part(select, verdictBlock);
}

export function tiles(figures) {
  const tile = ({ key, label, value, note, tone }) =>
    h(`div.tile.${tone || "plain"}`, h("dt", label), h("dd", { "data-figure": key }, value), note && h("dd.note", note.split(", ").map((line) => h("div", line))));
  return h("dl.tiles", figures.filter(Boolean).map(tile));
}

const listed = (source, fields) =>
  fields.filter((field) => source[field] > 0).map((field) => `${count(source[field])} ${field}`);

const spread = (ms) => `p50 ${millis(ms.p50)}, max ${millis(ms.max)}`;

const REPORTED_AFTER_S = 1.5;

/** The last interval that every agent has reported. A mean would go on showing a rate while nothing is sent. */
function rateNow({ timeline = [], timeline_step_s: step, duration_s }) {
  const row = timeline.findLast(({ t }) => t + step <= duration_s - REPORTED_AFTER_S);
  return row && row.sent / step;
}

function sendingFigures(run) {
  const { totals, limited_by, ack_ms } = run;
  const notSent = totals.failed + totals.skipped + totals.unknown;
  const speed = `${bytes(totals.sent > 0 ? (totals.rate * totals.bytes) / totals.sent : 0)}/s`;
  const limit = ["generator", "target"].includes(limited_by) ? `, limited by ${limited_by}` : "";
  return [
    {
      key: "sent",
      label: "Sent",
      value: (totals.at_least ? "≥ " : "") + count(totals.sent),
      note: `of ${count(totals.planned)}${totals.planned ? `, ${percent(totals.sent, totals.planned)} of plan` : " planned"}`,
    },
    run.state === "running"
      ? { key: "rate", label: "Rate now", value: rate(rateNow(run)), note: `mean ${rate(totals.rate)}${limit}` }
      : { key: "rate", label: "Mean rate", value: rate(totals.rate), note: speed + limit },
    notSent > 0 && {
      key: "unsent",
      label: totals.unknown > 0 ? "Unsent or unknown" : "Not sent",
      value: count(notSent),
      note: listed(totals, ["skipped", "failed", "unknown"]).join(", "),
      tone: "warn",
    },
    totals.requests > 0 && {
      key: "requests",
      label: "Requests",
      value: count(totals.requests),
      note: `${count(totals.retries)} repeated, ${bytes(totals.wire_bytes ?? 0)} on the wire`,
    },
    ack_ms && { key: "ack", label: "Acknowledged p99", value: millis(ack_ms.p99), note: spread(ack_ms) },
  ];
}

function deliveryFigures(run) {
  const { delivery, totals, lag_ms } = run;
  if (!delivery) {
    const note = run.spec?.verify?.includes("later") ? "left to loadctl verify" : run.spec?.verify ? "not known" : "not observed; add --verify";
    return [
      { key: "received", label: "Received", value: NONE, note },
      lag_ms && { key: "lag", label: "Send lag p99", value: millis(lag_ms.p99), note: spread(lag_ms) },
    ];
  }
  const oddities = listed(delivery, ["duplicates", "reordered", "corrupt", "forbidden", "unmatched"]).join(", ");
  const { latency_ms: latency, pipeline_latency_ms: pipeline } = delivery;
  const good = goodSent(totals);
  const share = (n) => (n == null || !good ? "not known" : `${percent(n, good)} of ${good < totals.sent ? "good " : ""}sent`);
  const ofOnePlace = [
    { key: "received", label: "Received", value: count(delivery.received), note: oddities || share(delivery.received) },
    (!isLive(run) || delivery.lost != null) && {
      key: "lost",
      label: "Lost",
      value: count(delivery.lost),
      note: delivery.unconfirmed > 0 ? `${count(delivery.unconfirmed)} unconfirmed` : share(delivery.lost),
      tone: delivery.lost > 0 && "bad",
    },
  ];
  return [
    ...(showsPlaces(run) ? placeFigures(run) : ofOnePlace),
    latency && { key: "p99", label: "Latency p99", value: millis(latency.p99), note: spread(latency) },
    pipeline && { key: "pipeline", label: "Pipeline p99", value: millis(pipeline.p99), note: `from sending, ${spread(pipeline)}` },
    delivery.silence_s > 0 && {
      key: "silence",
      label: "Silence",
      value: duration(delivery.silence_s),
      note: delivery.catch_up_s == null ? "never ended" : `catch-up ${duration(delivery.catch_up_s)}`,
      tone: "warn",
    },
  ];
}

const usageFigure = ({ cores, cpu_s_per_million: cpu, peak_memory_bytes: memory }) => ({
  value: cores == null ? NONE : `${decimal(cores)} cores`,
  note: [cpu != null && `${decimal(cpu)} CPU s/million`, memory != null && `peak ${bytes(memory)}`].filter(Boolean).join(", "),
});

const diskFigure = ({ disk_growth_bytes: growth, disk_per_byte: perByte, disk_settled: settled }) => ({
  value: perByte == null ? NONE : `${decimal(perByte)} B/B sent`,
  note: `${growth < 0 ? "shrank" : "grew"} by ${bytes(Math.abs(growth))}, ${settled ? "settled" : "not settled"}`,
});

function costFigures({ watched = [] }) {
  return watched.map((row) => ({
    key: `cost ${row.what}`,
    label: `Cost of ${row.what}`,
    ...(row.disk_growth_bytes == null ? usageFigure(row) : diskFigure(row)),
  }));
}

export function figuresPart() {
  return part((run) => run.totals && [...sendingFigures(run), ...deliveryFigures(run), ...costFigures(run)], tiles);
}

export function thresholdList(results) {
  const item = ({ rule, passed, inconclusive, detail }) => {
    const [tone, label, sign] = inconclusive ? ["warn", "inconclusive", "?"] : passed ? ["good", "met", "✓"] : ["bad", "missed", "✕"];
    return h(`li.${tone}`, h("b", { role: "img", "aria-label": label }, sign), h("code", rule), h("span", detail));
  };
  const missedFirst = [...results].sort((a, b) => a.passed - b.passed);
  return h("ul.thresholds", { "aria-label": "Thresholds" }, missedFirst.map(item));
}

export function thresholdsPart() {
  return part((run) => (run.thresholds.length ? run.thresholds : null), thresholdList);
}

// What the observers saw beyond the totals: whose messages are missing, and how sure the figures are.
import { fault } from "./agents.js";
import { someOf, tablePart } from "./details.js";
import { card, group, h, part, prose, table } from "./dom.js";
import { NONE, clock, count, decimal, duration, millis, percent, plural } from "./format.js";
import { placeName, placesOf, showsPlaces } from "./places.js";

const MOST_RANGES = 8;
/** More parts than this are listed only if one of them lost something. */
const MOST_WHOLE = 10;

const RANGE_COLUMNS = [
  { title: "Agent", cell: (range) => h("span.name", range.agent) },
  {
    title: "Connection",
    number: true,
    minor: true,
    cell: (range) => (range.file ? h("code.prose", range.file) : count(range.sender)),
  },
  { title: "Stream", minor: true, cell: (range) => range.stream ?? "" },
  { title: "From sequence", number: true, minor: true, cell: (range) => count(range.first_sequence) },
  { title: "Missing", number: true, cell: (range) => count(range.count) },
  { title: "Due", number: true, cell: (range) => `${[...new Set([range.from_s, range.to_s].map(decimal))].join("–")} s` },
  { title: "At a disconnect", number: true, minor: true, cell: (range) => (range.at_disconnect ? "yes" : "no") },
];

const atPlace = (run, place) => (showsPlaces(run) ? ` at ${placeName(place)}` : "");

function missingCard({ title, missing, missing_ranges, missing_at_disconnects, missing_by_agent }) {
  const ranges = missing_ranges ?? missing.length;
  const worst = Object.entries(missing_by_agent).sort((a, b) => b[1] - a[1]);
  const notes = [
    ranges > MOST_RANGES && `The first ${MOST_RANGES} of ${plural(ranges, "gap")}`,
    missing_at_disconnects > 0 && `${plural(missing_at_disconnects, "message")} at a disconnect`,
  ];
  const columns = RANGE_COLUMNS.filter((column) => column.title !== "Stream" || missing.some((range) => range.stream));
  const blame = someOf(worst.map(([name, n]) => `${name} (${count(n)})`));
  return card(
    title,
    notes.filter(Boolean).join("; "),
    worst.length > 0 && h("p.prose", `Sent by ${blame}.`),
    missing.length > 0 && table(columns, missing.slice(0, MOST_RANGES)),
  );
}

function caveats(delivery) {
  const apart = (n, what) => n > 0 && `${plural(n, "message")} ${what}`;
  const { clock_uncertainty_ms: skew, poll_interval_ms: poll, observer_delay_ms: own } = delivery;
  return [
    ...delivery.notes,
    apart(delivery.unexpected, "that the ledger has as failed or unknown arrived all the same"),
    apart(delivery.not_judged, "arrived whose text could not be checked"),
    apart(delivery.foreign, "without a stamp ignored"),
    apart(delivery.other_runs, "of other runs ignored"),
    skew > 0 && `latencies may be off by ${millis(skew)} either way, for the error of the clocks`,
    poll > 0 && `the observer polls, so latencies may be off by ${millis(poll)}`,
    own && `up to ${millis(own.p99)} of the latency's p99 is the backlog of loadctl's own observer`,
  ].filter(Boolean);
}

export function caveatsPart() {
  const notes = (texts) =>
    card("About these figures", "", h("ul.caveats", texts.map((text) => h("li.prose", prose(text)))));
  const ofPlaces = (run) =>
    placesOf(run).flatMap((place, _, all) => caveats(place).map((text) => (all.length > 1 ? `At ${placeName(place)}: ${text}` : text)));
  const all = (run) => [...(run.ledger_mismatches ?? []), ...(run.notes ?? []), ...ofPlaces(run)];
  return part(all, (texts) => texts.length > 0 && notes(texts));
}

/** A table of the streams' or the priorities' delivery, those that lost most first. */
function partsTable(title, kind, select) {
  const missing = (each) => each.lost ?? each.unconfirmed ?? 0;
  const rows = (run) => {
    const all = showsPlaces(run) ? [] : Object.values(select(run.delivery ?? {}) ?? {});
    const lossy = all.filter((each) => missing(each) > 0).sort((a, b) => missing(b) - missing(a));
    const whole = all.filter((each) => missing(each) === 0);
    return all.length > 1 && (lossy.length > 0 || all.length <= MOST_WHOLE) ? [...lossy, ...whole] : null;
  };
  return tablePart(title, "", rows, [
    { title: kind, cell: (each) => h("code", each.name) },
    { title: "Sent", number: true, cell: (each) => count(each.sent) },
    { title: "Received", number: true, cell: (each) => count(each.received) },
    { title: "Lost", number: true, cell: (each) => fault(each.lost) },
    { title: "Share lost", number: true, minor: true, cell: (each) => (each.lost == null ? NONE : percent(each.lost, each.sent)) },
    { title: "Duplicates", number: true, minor: true, cell: (each) => fault(each.duplicates) },
    { title: "Corrupt", number: true, minor: true, cell: (each) => fault(each.corrupt) },
  ]);
}

export function outagesPart() {
  const rows = (run) => placesOf(run).flatMap((place) => (place.outages ?? []).map((outage) => ({ ...outage, where: atPlace(run, place) })));
  return tablePart("Outages", "Messages were due, and none arrived", rows, [
    { title: "From", cell: (outage) => clock(Math.round(outage.t)) + outage.where },
    { title: "Silence", number: true, cell: (outage) => duration(outage.silence_s) },
    { title: "Peak backlog", number: true, minor: true, cell: (outage) => count(outage.peak_backlog) },
    { title: "Catch-up", number: true, cell: ({ catch_up_s }) => (catch_up_s == null ? "never" : duration(catch_up_s)) },
    { title: "Lost", number: true, cell: (outage) => fault(outage.lost) },
    { title: "Duplicates", number: true, minor: true, cell: (outage) => fault(outage.duplicates) },
  ]);
}

function malformedTable() {
  const rows = ({ totals, delivery }) =>
    Object.entries(totals?.malformed ?? {}).map(([kind, own]) => ({ kind, ...own, ...delivery?.malformed?.[kind] }));
  return tablePart("Malformed messages", "All other figures of delivery are those of the good messages", rows, [
    { title: "Kind", cell: (each) => h("code", each.kind) },
    { title: "Sent", number: true, cell: (each) => count(each.sent) },
    { title: "Failed", number: true, cell: (each) => count(each.failed) },
    { title: "Unknown", number: true, minor: true, cell: (each) => count(each.unknown) },
    { title: "Received", number: true, cell: (each) => count(each.received) },
    { title: "Changed", number: true, cell: (each) => count(each.changed) },
  ]);
}

export function deliveryParts() {
  const hasGaps = ({ missing, missing_by_agent }) => missing.length + Object.keys(missing_by_agent).length > 0;
  const gaps = (run) => placesOf(run).filter(hasGaps).map((place) => ({ ...place, title: `Missing messages${atPlace(run, place)}` }));
  return group("div.stack", [
    malformedTable(),
    partsTable("Delivery by stream", "Stream", (delivery) => delivery.streams),
    partsTable("Delivery by priority", "Priority", (delivery) => delivery.priorities),
    part(gaps, (places) => places.length > 0 && h("div.stack", places.map(missingCard))),
  ]);
}

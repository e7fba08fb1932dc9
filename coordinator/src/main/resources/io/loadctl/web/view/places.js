// What each place was to get, what it got, and whether that met the rules.
import { fault } from "./agents.js";
import { LEVELS } from "./details.js";
import { badge, card, h, part, table } from "./dom.js";
import { NONE, count, goodSent, isLive, millis, percent } from "./format.js";

/** With more priorities than this, the routes are shown by level, and by facility if a selector names one. */
const MOST_ROUTE_ROWS = 12;

export const placeName = (place) => place.place ?? place.observer;

/** Each place's own figures, also where there is only one. */
export const placesOf = ({ delivery }) => (delivery?.observers?.length ? delivery.observers : delivery ? [delivery] : []);

/** As PlaceRows.areShown. */
export const showsPlaces = (run) => placesOf(run).some((place, i) => i > 0 || place.place != null || place.expect != null);

export const expectedAt = (place, totals) => (place.expect == null ? goodSent(totals) : place.expected);

const missedAt = (run, place) => run.thresholds.filter((rule) => rule.missed_at?.includes(placeName(place))).map(({ rule }) => rule);

/** As PlaceRows.areJudged. */
const areJudged = (run) => run.passed || (run.thresholds.length > 0 && !run.spec?.no_thresholds && run.delivery.expected != null);

const resultAt = (run, place) => (missedAt(run, place).length ? "failed" : areJudged(run) ? "passed" : null);

/** The tiles that stand for "Received" and "Lost" where no one place speaks for the run. */
export function placeFigures(run) {
  const places = placesOf(run);
  const failed = places.filter((place) => resultAt(run, place) === "failed");
  const most = (key, label) => {
    const worst = places.reduce((a, b) => ((b[key] ?? -1) > (a[key] ?? -1) ? b : a));
    const others = places.filter((place) => place[key] > 0).length - 1;
    const unsure = places.find((place) => place[key] == null);
    const none = unsure ? `not known at ${placeName(unsure)}` : "at any place";
    const note = worst[key] > 0 ? `at ${placeName(worst)}${others > 0 ? `, and some at ${others} more` : ""}` : none;
    return worst[key] != null && { key, label, value: count(worst[key]), note, tone: worst[key] > 0 && "bad" };
  };
  return [
    areJudged(run) && {
      key: "places",
      label: "Places passed",
      value: `${places.length - failed.length} of ${places.length}`,
      note: failed.length > 0 && `${failed.length} failed`,
      tone: failed.length > 0 && "bad",
    },
    most("lost", "Lost"),
    most("unwanted", "Unwanted"),
  ];
}

function placeRows(run) {
  return placesOf(run).map((place) => ({
    name: placeName(place),
    address: place.place && place.observer,
    expect: place.expect,
    expected: expectedAt(place, run.totals),
    result: resultAt(run, place),
    missed: missedAt(run, place),
    p99: place.latency_ms?.p99,
    ...Object.fromEntries(PLACE_COUNTS.map(([key]) => [key, place[key]])),
    received: place.received,
  }));
}

/** Those that are not marked get a column only if some place has any. */
const PLACE_COUNTS = [
  ["lost", "Lost", true],
  ["unconfirmed", "Unconfirmed"],
  ["unaccounted", "Unknown"],
  ["unwanted", "Unwanted", true],
  ["duplicates", "Duplicates", true],
  ["corrupt", "Changed", true],
  ["forbidden", "Forbidden"],
  ["unmatched", "Unmatched"],
];

function placesCard(rows) {
  const shown = PLACE_COUNTS.filter(([key, , always]) => rows.some((row) => (always ? row[key] != null : row[key] > 0)));
  const result = ({ result, missed }) => [
    result ? badge(result, result === "passed" ? "good" : "bad") : NONE,
    missed.map((rule) => h("div.note", h("code", rule))),
  ];
  const columns = [
    { title: "Place", cell: (row) => [h("span.name", row.name), row.address && h("div.note", h("code.prose", row.address))] },
    rows.some((row) => row.result) && { title: "Result", cell: result },
    { title: "Must get", cell: (row) => (row.expect ? h("code.prose", row.expect) : "everything") },
    { title: "Expected", number: true, cell: (row) => count(row.expected) },
    { title: "Received", number: true, cell: (row) => count(row.received) },
    ...shown.map(([key, title]) => ({ title, number: true, cell: (row) => fault(row[key]) })),
    rows.some((row) => row.p99 != null) && { title: "Latency p99", number: true, cell: (row) => millis(row.p99) },
  ];
  const legend =
    "Every message carried its own stamp, and each place was checked for those stamps. Lost: sent, expected there, and not found. " +
    "Unwanted: found there, and not expected. A dash is a figure that this place cannot give.";
  return card("Places", "", h("div.places", table(columns.filter(Boolean), rows)), h("p.note.prose.legend-text", legend));
}

export const placesPart = () => part((run) => (showsPlaces(run) && !isLive(run) ? placeRows(run) : null), placesCard);

/** A row for each class of messages, with a cell for each place. */
function routeRows(places, partsOf, classOf) {
  const rows = new Map();
  places.forEach((place, column) => {
    for (const each of partsOf(place)) {
      const name = classOf(each.name);
      const row = rows.get(name) ?? rows.set(name, { name, cells: places.map(() => null) }).get(name);
      const cell = (row.cells[column] ??= { sent: 0, expected: 0, received: 0, unwanted: 0 });
      cell.sent += each.sent;
      cell.expected += each.expected ?? each.sent;
      cell.received += each.received ?? NaN;
      cell.unwanted += place.expect == null ? 0 : (each.unwanted ?? NaN);
    }
  });
  return [...rows.values()];
}

function routeCell(cell) {
  if (!cell || Number.isNaN(cell.received + cell.unwanted)) {
    return h("span.muted", "not known");
  }
  const { expected, received, unwanted } = cell;
  return [
    expected > 0 && h(received < expected ? "div.fault" : "div", `${count(received)} of ${count(expected)}`),
    received < expected && h("div.note", `${percent(expected - received, expected)} missing`),
    unwanted > 0 && h("div.fault", `${count(unwanted)} unwanted`),
    expected + unwanted === 0 && h("span.muted", "none, as expected"),
  ];
}

function routeTables(run) {
  const places = placesOf(run);
  const priorities = (place) => Object.values(place.priorities ?? {});
  const byLevel = (a, b) => LEVELS.indexOf(a.name.split(".").at(-1)) - LEVELS.indexOf(b.name.split(".").at(-1)) || a.name.localeCompare(b.name);
  const each = routeRows(places, priorities, (name) => name).sort(byLevel);
  const many = each.length > MOST_ROUTE_ROWS;
  const namesFacility = places.some(({ expect }) => /[a-z\d]\./i.test(expect?.startsWith("stream:") ? "" : (expect ?? "")));
  const tables = [
    ["Stream", routeRows(places, (place) => place.streams ?? [], (name) => name)],
    many ? ["Level", routeRows(places, priorities, (name) => name.split(".")[1]).sort(byLevel)] : ["Priority", each],
    many && namesFacility && ["Facility", routeRows(places, priorities, (name) => name.split(".")[0])],
  ];
  return { names: places.map(placeName), tables: tables.filter((one) => one && one[1].length > 1) };
}

export function routesPart() {
  const render = ({ names, tables }) =>
    tables.map(([kind, rows]) =>
      card(
        `What went where, by ${kind.toLowerCase()}`,
        "Received of expected",
        table(
          [
            { title: kind, cell: (row) => h("code", row.name) },
            { title: "Sent", number: true, cell: (row) => count(row.cells.find(Boolean).sent) },
            ...names.map((title, column) => ({ title, number: true, cell: (row) => routeCell(row.cells[column]) })),
          ],
          rows,
        ),
      ),
    );
  return part((run) => (showsPlaces(run) && !isLive(run) ? routeTables(run) : null), (data) => data.tables.length > 0 && h("div.stack", render(data)));
}

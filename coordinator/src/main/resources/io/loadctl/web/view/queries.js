// The search load: how quickly and how well the store answered each query.
import { fault } from "./agents.js";
import { tablePart } from "./details.js";
import { h, prose } from "./dom.js";
import { count, millis } from "./format.js";

const reason = (text) => text && h("p.note.prose", prose(text));
const time = (name, minor) => ({ title: name, number: true, minor, cell: (query) => millis(query.latency_ms?.[name]) });

export function queriesPart() {
  return tablePart("Queries", "From due to answered. One that failed or was wrong counts as the slowest", (run) => run.queries, [
    { title: "Query", cell: (query) => [h("span.name", query.name), reason(query.first_wrong), reason(query.first_failure)] },
    { title: "Planned", number: true, minor: true, cell: (query) => count(query.planned) },
    { title: "Answered", number: true, minor: true, cell: (query) => count(query.answered) },
    { title: "Failed", number: true, cell: (query) => fault(query.failed) },
    { title: "Wrong", number: true, cell: (query) => fault(query.wrong) },
    time("p50"),
    time("p99"),
    time("max", true),
  ]);
}

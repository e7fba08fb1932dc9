// What "loadctl verify" has found since the run.
import { badge, card, h, part, prose, table } from "./dom.js";
import { count, moment, outcome } from "./format.js";
import { placesOf } from "./places.js";

function checkedPlace({ place, observer, expect, received, expected }) {
  const name = [place, observer, expect && `(${expect})`].filter(Boolean).join(" ");
  return h("div.prose", `${name}: ${count(received)} of ${count(expected)}`);
}

function checksCard({ state, spec, checks }) {
  const columns = [
    { title: "Result", cell: (check) => badge(...outcome({ state, spec, ...check })) },
    { title: "Checked", cell: (check) => [h("div", moment(check.checked_at)), h("div", `by ${check.checked_by}`)] },
    { title: "Found", minor: true, cell: (check) => placesOf(check).map(checkedPlace) },
    { title: "Verdict", minor: true, cell: (check) => h("div.prose", prose(check.verdict)) },
  ];
  return card("Checks after the run", "Newest first. Each read its places from their start.", table(columns, [...checks].reverse()));
}

/** The page of one check lists the others only if there are some. */
export function checksPart() {
  const select = ({ state, spec, checks = [], checked_at }) => (checks.length > (checked_at ? 1 : 0) ? { state, spec, checks } : null);
  return part(select, checksCard);
}

// While a run lasts: whether each place is getting its messages right now.
import { fault } from "./agents.js";
import { badge, card, h, part, table } from "./dom.js";
import { count, duration, millis } from "./format.js";
import { placeName, placesOf } from "./places.js";

const COLUMNS = [
  { title: "Place", cell: (place) => h("code.prose", place.name) },
  { title: "Observer", cell: (place) => (place.observed ? badge("reading", "good") : badge("not reading", "warn")) },
  { title: "Expected", number: true, minor: true, cell: (place) => count(place.expected) },
  { title: "Received", number: true, cell: (place) => count(place.received) },
  { title: "Overdue", number: true, cell: (place) => fault(place.overdue) },
  { title: "Late", number: true, minor: true, cell: (place) => fault(place.late) },
  { title: "Unconfirmed", number: true, minor: true, cell: (place) => fault(place.unconfirmed) },
  { title: "Duplicates", number: true, minor: true, cell: (place) => fault(place.duplicates) },
  { title: "Recent p99", number: true, minor: true, cell: (place) => millis(place.recent_latency_ms?.p99) },
];

export function livePart() {
  const select = ({ delivery, spec }) => {
    const places = placesOf({ delivery })
      .filter((place) => place.live)
      .map((place) => ({ name: placeName(place), ...place.live }));
    return places.length > 0 ? { places, overdue: spec.overdue_s ?? spec.drain_s } : null;
  };
  return part(select, ({ places, overdue }) =>
    card("Delivery now", `Overdue: not seen ${duration(overdue)} after it was sent. Late: arrived after that`, table(COLUMNS, places)),
  );
}

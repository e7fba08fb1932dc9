// The lower half of a report: what was sent, what went wrong, and how to do it again.
import { fault } from "./agents.js";
import { card, facts, group, h, part, table } from "./dom.js";
import { bytes, count, percent, plural, rate } from "./format.js";

const MOST_PRIORITIES = 10;
export const LEVELS = ["emerg", "alert", "crit", "err", "warning", "notice", "info", "debug"];

/** A card with a table, shown while select gives it rows. */
export function tablePart(title, note, select, columns) {
  const rows = (run) => (select(run)?.length ? select(run) : null);
  return part(rows, (data) => card(title, note, table(columns, data)));
}

export function someOf(names) {
  return names.slice(0, 4).join(", ") + (names.length > 4 ? ` and ${count(names.length - 4)} more` : "");
}

export function errorsPart() {
  return tablePart("Errors", "", (run) => run.errors, [
    { title: "Error", cell: (error) => h("code.prose", error.text) },
    { title: "Times", number: true, cell: (error) => count(error.count) },
    { title: "Agents", minor: true, cell: (error) => h("span.prose", someOf(error.agents)) },
  ]);
}

function priorityBars(entries, total) {
  const bar = ([name, n]) =>
    h(
      "li",
      h("code", name),
      h("span.bar", h("i", { style: { width: `${(100 * n) / entries[0][1]}%` } })),
      h("span.number", count(n)),
      h("span.number.muted", percent(n, total)),
    );
  return h("ul.bars", entries.map(bar));
}

function priorityGrid(priorities) {
  const facilities = new Set(Object.keys(priorities).map((name) => name.split(".")[0]));
  const column = (level) => ({
    title: level,
    number: true,
    cell: (facility) => count(priorities[`${facility}.${level}`]),
  });
  const used = LEVELS.filter((level) => Object.keys(priorities).some((name) => name.endsWith(`.${level}`)));
  return table([{ title: "Facility", cell: (name) => h("code", name) }, ...used.map(column)], [...facilities].sort());
}

function priorityCard(priorities) {
  const entries = Object.entries(priorities).sort((a, b) => b[1] - a[1]);
  const total = entries.reduce((sum, [, n]) => sum + n, 0);
  const body = entries.length > MOST_PRIORITIES ? priorityGrid(priorities) : priorityBars(entries, total);
  return entries.length > 0 && card("Priorities", "Messages sent, by facility and level", body);
}

export function trafficParts() {
  return group("div.stack", [
    tablePart("Streams", "", (run) => (run.streams.length > 1 ? run.streams : null), [
      { title: "Stream", cell: (stream) => h("span.name", stream.name) },
      { title: "Planned", number: true, minor: true, cell: ({ totals }) => count(totals?.planned) },
      { title: "Sent", number: true, cell: ({ totals }) => count(totals?.sent) },
      { title: "Rate", number: true, cell: ({ totals }) => rate(totals?.rate) },
      { title: "Bytes", number: true, minor: true, cell: ({ totals }) => bytes(totals?.bytes ?? 0) },
      { title: "Skipped", number: true, minor: true, cell: ({ totals }) => fault(totals?.skipped) },
      { title: "Failed", number: true, minor: true, cell: ({ totals }) => fault(totals?.failed) },
    ]),
    part((run) => run.priorities, priorityCard),
    tablePart("Routes", "Where the syslog.conf sends these messages", (run) => run.routes, [
      { title: "Action", cell: (route) => h("code.prose", route.action) },
      { title: "Expected", number: true, cell: (route) => count(route.expected) },
      {
        title: "Found",
        number: true,
        cell: ({ actual, expected }) => h(actual == null || actual === expected ? "span" : "span.fault", count(actual)),
      },
    ]),
  ]);
}

function copyButton() {
  const copy = async ({ target }) => {
    const source = target.previousElementSibling;
    getSelection().selectAllChildren(source);
    // The clipboard exists only on secure pages; elsewhere the selection is ready for Ctrl-C.
    const done = await navigator.clipboard?.writeText(source.textContent).then(() => true, () => false);
    target.textContent = done ? "Copied" : "Selected";
  };
  return h("button", { type: "button", onclick: copy }, "Copy");
}

/** A browser would break a line after the dashes of a flag. */
export const unbrokenWords = (command = "") => command.split(/(\s+)/).map((word) => (word.startsWith("--") ? h("span.word", word) : word));

export function specCard({ command, settings }, title = "Repeat this run") {
  const text = h("pre", { tabindex: 0 }, unbrokenWords(command));
  const pairs = Object.entries(settings).map(([key, value]) => [key, h("code.prose", value)]);
  return card(
    title,
    "",
    h("div.command", text, copyButton()),
    h("details", h("summary", `The spec: ${plural(pairs.length, "setting")}`), facts(pairs)),
  );
}

// Two runs side by side.
import { badge, card, fill, h, table } from "../view/dom.js";
import { NONE, decimal, moment } from "../view/format.js";
import { verdictBlock } from "../view/summary.js";
import { get, path } from "./api.js";
import { runLink } from "./controls.js";

const TONES = { better: "good", same: "plain", worse: "bad" };

const figure = (value, unit) => (value == null ? NONE : decimal(value) + unit.replace(/^m?s$/, " $&"));
const change = ({ change_percent: n }) => (n ? `${n > 0 ? "+" : ""}${decimal(n)}%` : "");
const setting = (value) => h("code.prose", value ?? NONE);

const MEASURE_COLUMNS = [
  { title: "Measure", cell: ({ measure }) => h("span.name", measure) },
  { title: "A", number: true, cell: ({ a, unit }) => figure(a, unit) },
  { title: "B", number: true, cell: ({ b, unit }) => figure(b, unit) },
  { title: "Change", number: true, minor: true, cell: change },
  { title: "", number: true, cell: ({ judgement }) => judgement && badge(judgement, TONES[judgement]) },
];

const SETTING_COLUMNS = [
  { title: "Setting", cell: (row) => row.setting },
  { title: "A", cell: ({ a }) => setting(a) },
  { title: "B", cell: ({ b }) => setting(b) },
];

export function comparePage(a, b) {
  const element = h("div.stack");

  async function refresh() {
    const result = await get(path`v1/compare?a=${a}&b=${b}`);
    const side = (letter, run) => [`${letter}: `, runLink(run), `, ${moment(run.started_at)}`];
    const differences = result.differences;
    fill(
      element,
      verdictBlock({
        word: result.regressed ? "regression" : "no regression",
        tone: result.regressed ? "bad" : "good",
        text: result.verdict,
        details: [side("A", result.a), side("B", result.b)],
      }),
      h(
        "div.columns.top-aligned",
        card("Measures", `Tolerance ${decimal(result.tolerance_percent)}%`, table(MEASURE_COLUMNS, result.measures)),
        card("What differs in their specs", "", differences.length ? table(SETTING_COLUMNS, differences) : h("p.muted", "Nothing.")),
      ),
    );
  }

  return { title: "Compare", element, refresh };
}

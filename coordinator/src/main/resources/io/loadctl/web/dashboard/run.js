// One run: the report's own view, with controls while it lasts and downloads afterwards.
import { h } from "../view/dom.js";
import { isLive } from "../view/format.js";
import { runView } from "../view/run.js";
import { download, get, path, post } from "./api.js";
import { feedback } from "./controls.js";
import { keepDraft } from "./drafts.js";
import { inFormTerms } from "./fields.js";
import { NEW_RUN } from "./start.js";

const FORMATS = { html: "HTML", json: "JSON", csv: "CSV", xml: "JUnit" };

/** Where a finger that scrolls can hit Stop. With a mouse, stopping takes one click. */
const BY_TOUCH = "(any-pointer: coarse), (max-width: 820px)";

export function runPage(name) {
  // Once it is known, the id: a name or "latest" could come to mean another run.
  let id = name;
  let shown;
  const { line, attempt, clear } = feedback();
  const rate = h("input", { name: "rate", id: "new-rate", placeholder: "like 50k", required: true, size: 8 });
  const meaning = h("label", { for: "new-rate" });
  const scope = () => (shown.spec.streams[0].load.per_agent ? "for each agent" : "for all agents together");
  const adjust = attempt(async () => {
    await post(path`v1/runs/${id}/adjust`, { rate: rate.value }).catch((error) => {
      throw Object.assign(error, { message: inFormTerms(error.message, ["rate"]) });
    });
    return `The rate changes to ${rate.value} ${scope()}.`;
  });
  const stop = attempt(async () => {
    if (matchMedia(BY_TOUCH).matches && !confirm(`Stop ${shown.name || id}? It cannot be continued.`)) {
      return null;
    }
    await post(path`v1/runs/${id}/stop`);
    return "Stopping.";
  });
  const again = () => {
    keepDraft(NEW_RUN, { copied: shown.form, typed: {} });
    location.hash = "#/new";
  };
  const save = ([extension, label]) => {
    const onclick = attempt(() => download(path`v1/runs/${id}/report.${extension}`, `${id}.${extension}`));
    return h("button", { type: "button", onclick }, label);
  };
  const adjusting = h("form.tools", { onsubmit: adjust }, meaning, rate, h("button", "Adjust"));
  const stopping = h("button.danger", { type: "button", onclick: stop }, "Stop");
  const repeating = h("button", { type: "button", onclick: again }, "Run again");
  const saving = h("div.tools", h("span.note", "Download"), Object.entries(FORMATS).map(save));
  const update = (run) => {
    if (shown && isLive(shown) && !isLive(run)) {
      clear();
    }
    shown = run;
    meaning.textContent = `New rate ${scope()}`;
    adjusting.hidden = !run.adjustable;
    stopping.hidden = !isLive(run);
    repeating.hidden = isLive(run) || !run.form;
    saving.hidden = isLive(run);
  };
  const view = runView({ element: h("div.stack", h("div.tools", adjusting, stopping, repeating, saving), line), update });

  async function refresh() {
    const { report, ...more } = await get(path`dashboard/runs/${id}`);
    id = report.id;
    view.update({ ...report, ...more });
    return isLive(report);
  }

  return { title: name, element: view.element, refresh };
}

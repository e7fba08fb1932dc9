// One run: the report's own view, with controls while it lasts and downloads afterwards.
import { h } from "../view/dom.js";
import { isLive } from "../view/format.js";
import { runView } from "../view/run.js";
import { download, get, path, post } from "./api.js";
import { feedback } from "./controls.js";

const FORMATS = { html: "HTML", json: "JSON", csv: "CSV", xml: "JUnit" };

export function runPage(name) {
  // Once it is known, the id: a name or "latest" could come to mean another run.
  let id = name;
  const { line, attempt } = feedback();
  const rate = h("input", { name: "rate", placeholder: "New rate, like 50k", "aria-label": "New rate", required: true, size: 16 });
  const adjust = attempt(async () => {
    await post(path`v1/runs/${id}/adjust`, { rate: rate.value });
    return `The rate changes to ${rate.value}.`;
  });
  const stop = attempt(async () => {
    await post(path`v1/runs/${id}/stop`);
    return "Stopping.";
  });
  const save = ([extension, label]) => {
    const onclick = attempt(() => download(path`v1/runs/${id}/report.${extension}`, `${id}.${extension}`));
    return h("button", { type: "button", onclick }, label);
  };
  const steering = h(
    "form.tools",
    { onsubmit: adjust },
    rate,
    h("button", "Adjust"),
    h("button.danger", { type: "button", onclick: stop }, "Stop"),
  );
  const saving = h("div.tools", h("span.note", "Download"), Object.entries(FORMATS).map(save));
  const update = (run) => {
    line.hidden ||= !isLive(run);
    steering.hidden = !isLive(run);
    saving.hidden = isLive(run);
  };
  const view = runView({ element: h("div.stack", steering, saving, line), update });

  async function refresh() {
    const { report, command, settings } = await get(path`dashboard/runs/${id}`);
    id = report.id;
    view.update({ ...report, command, settings });
    return isLive(report);
  }

  return { title: name, element: view.element, refresh };
}

// The page that starts a run.
import { h } from "../view/dom.js";
import { heading } from "./controls.js";
import { specForm } from "./form.js";
import { runStarter } from "./once.js";

export const NEW_RUN = "run";

export function startPage({ keys }) {
  const start = runStarter();
  const form = specForm({ keys, draft: NEW_RUN, action: "Start run", submit: (spec) => start("v1/runs", spec) });
  return { title: "New run", element: h("div.stack", heading("New run"), form) };
}

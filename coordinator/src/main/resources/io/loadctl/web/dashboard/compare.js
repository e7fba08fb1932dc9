// Two runs side by side.
import { comparisonView } from "../view/comparison.js";
import { fill, h } from "../view/dom.js";
import { get, path } from "./api.js";
import { runLink } from "./controls.js";

export function comparePage(a, b) {
  const element = h("div");

  async function refresh() {
    fill(element, comparisonView(await get(path`v1/compare?a=${a}&b=${b}`), runLink));
  }

  return { title: "Compare", element, refresh };
}

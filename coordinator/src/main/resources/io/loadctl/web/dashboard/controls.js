// Pieces that several pages use.
import { badge, h } from "../view/dom.js";
import { outcome } from "../view/format.js";
import { path } from "./api.js";

export function heading(title, note, ...tools) {
  return h("header.heading", h("div", h("h1", title), note && h("p.muted", note)), h("div.tools", tools));
}

export function empty(text, command) {
  return h("div.card.empty", h("p", text), command && h("code", command));
}

export const runLink = (run) => h("a.name", { href: path`#/runs/${run.id}` }, run.name || run.id);
export const runBadge = (run) => badge(...outcome(run));

/**
 * A line that tells how an action went, and attempt(action), which makes an event handler. The
 * handler ignores a second press while the first is under way; the action may return what to say.
 */
export function feedback() {
  const line = h("p.notice", { role: "status", hidden: true });
  let busy = false;
  const say = (text, tone) => {
    Object.assign(line, { textContent: text ?? "", hidden: !text, className: `notice ${tone}` });
  };
  const attempt = (action) => async (event) => {
    event.preventDefault();
    if (!busy) {
      busy = true;
      try {
        say(await action(event), "live");
      } catch (error) {
        say(error.message, "bad");
      }
      busy = false;
    }
  };
  return { line, attempt };
}

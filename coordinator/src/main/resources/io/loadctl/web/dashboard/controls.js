// Pieces that several pages use.
import { badge, h } from "../view/dom.js";
import { outcome } from "../view/format.js";
import { drillOf } from "../view/summary.js";
import { isPassing, path } from "./api.js";

export function heading(title, note, ...tools) {
  return h("header.heading", h("div", h("h1", title), note && h("p.muted", note)), h("div.tools", tools));
}

export function empty(text, command) {
  return h("div.card.empty", h("p", text), command && h("code", command));
}

/** In place of a page that cannot be shown: why, and the way to a list. */
export function notShown(reason, href, label) {
  return h("div.card.empty", { role: "alert" }, h("p", reason), h("a", { href }, label));
}

export const runLink = (run) => h("a.name", { href: path`#/runs/${run.id}` }, run.name || run.id);

/** The run's result, then that of its newest check after the run, and whether it is a drill. */
export function runBadge(run) {
  const check = run.checks?.at(-1);
  const [word, tone] = check ? outcome({ ...check, state: "completed" }) : [];
  return [badge(...outcome(run)), check && [" ", badge(`check ${word}`, tone)], drillOf(run.spec) && [" ", badge("drill", "plain")]];
}

/**
 * A line that tells how an action went, and attempt(action), which makes an event handler. The
 * handler ignores a second press while the first is under way; the action may return what to say.
 * An error that came from an outage is marked, so that it can go when the coordinator is back.
 */
export function feedback() {
  const line = h("p.notice", { role: "status", hidden: true });
  let busy = false;
  const say = (text, tone, passing = false) => {
    Object.assign(line, { textContent: text ?? "", hidden: !text, className: `notice ${tone}` });
    line.toggleAttribute("data-passing", passing);
  };
  const attempt = (action) => async (event) => {
    event.preventDefault();
    // The second click of a double click may land on whatever the first has brought up.
    if (!busy && !(event.detail > 1)) {
      busy = true;
      try {
        say(await action(event), "live");
      } catch (error) {
        say(error.message.split("\n")[0], "bad", Boolean(isPassing(error)));
        line.scrollIntoView({ block: "nearest" });
      }
      busy = false;
    }
  };
  return { line, attempt, clear: () => say() };
}

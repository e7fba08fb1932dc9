// The form that describes a run, for a new run and for a schedule. Its fields come from the table of settings, as the flags do.
import { card, fill, h } from "../view/dom.js";
import { isPassing, post } from "./api.js";
import { feedback } from "./controls.js";
import { errorText, field, setValues, showError, valuesOf } from "./fields.js";

const PREVIEW_DELAY_MS = 250;
const PREVIEW_RETRY_MS = 2000;

/** The settings that are always in view, with an example each. The rest unfold below. */
const SECTIONS = {
  Load: { target: "tcp://logs:514", agents: "all", rate: "1000", duration: "10s" },
  Messages: { preset: "", pattern: '(["INFO", "WARN"], " user ", randword, " logged in")', format: "rfc5424", size: "100..400", priority: "user.=notice" },
  Checks: { verify: "fleet", threshold: "p99<250ms", name: "" },
};

const draftKey = (name) => `loadctl.draft.${name}`;
const linesOf = (value) => value.split(/\r?\n/).map((each) => each.trim()).filter(Boolean);

/** What the form of this name will open with. */
export const keepDraft = (name, values) => sessionStorage.setItem(draftKey(name), JSON.stringify(values));
export const dropDraft = (name) => sessionStorage.removeItem(draftKey(name));

/**
 * What is typed is kept under the name draft until the tab closes. own is a card with further fields, and
 * submit(spec, values) is given the run's settings and every field's text.
 */
export function specForm({ keys, draft, initial = { agents: "all" }, own, aliases, action, submit }) {
  const { line, attempt, clear } = feedback();
  const byName = new Map(keys.map((key) => [key.name, key]));
  const chosen = Object.values(SECTIONS).flatMap(Object.keys);
  const fieldsOf = (examples) => Object.entries(examples).filter(([name]) => byName.has(name)).map(([name, example]) => field(byName.get(name), example));
  const others = keys.filter(({ name }) => !chosen.includes(name));
  const topic = (title) => [h("h2", title), h("div.fields", others.filter((key) => key.topic === title).map((key) => field(key)))];
  const messages = h("div", { id: "preview", tabindex: 0, "aria-live": "polite" });
  const command = h("pre", { tabindex: 0 });
  let timer;
  let newest = 0;

  const send = attempt(async () => {
    // A preview that is still on its way would wipe the refusal out.
    clearTimeout(timer);
    newest++;
    try {
      await submit(spec(), valuesOf(form));
    } catch (error) {
      showError(form, error.message, aliases)?.focus();
      throw error;
    }
  });
  const oninput = ({ target }) => {
    // A run has a preset or a pattern, so the later choice replaces the other.
    const other = { preset: "pattern", pattern: "preset" }[target.name];
    if (other && target.value) {
      form.elements[other].value = "";
    }
    keepDraft(draft, valuesOf(form));
    clear();
    previewIn(PREVIEW_DELAY_MS);
  };
  const reset = () => {
    dropDraft(draft);
    setValues(form, initial);
    clear();
    preview();
  };
  const form = h(
    "form.start",
    // Enter in a field must not send load.
    { onsubmit: (event) => event.preventDefault(), oninput },
    h(
      "div.stack",
      own,
      Object.entries(SECTIONS).map(([title, examples]) => card(title, "", h("div.fields", fieldsOf(examples)))),
      h("details.card", h("summary", "More settings"), [...new Set(others.map((key) => key.topic))].map(topic)),
    ),
    h(
      "div.stack.beside",
      // The buttons come first, so that a preview that arrives cannot move them from under a click.
      h("div.tools", h("button.primary", { type: "button", onclick: send }, action), h("button", { type: "button", onclick: reset }, "Reset")),
      line,
      card("Preview", "The first messages", messages),
      card("The run as a command", "", command),
    ),
  );

  function spec() {
    const given = Object.entries(valuesOf(form)).filter(([name]) => byName.has(name));
    return Object.fromEntries(given.map(([name, value]) => [name, byName.get(name).isList ? linesOf(value) : value]));
  }

  function previewIn(ms) {
    clearTimeout(timer);
    timer = setTimeout(() => form.isConnected && preview(), ms);
  }

  async function preview() {
    const mine = ++newest;
    const answer = await post("dashboard/preview", spec()).catch((error) => ({ error: error.message, again: isPassing(error) }));
    if (mine === newest) {
      const wrong = showError(form, answer.error);
      messages.className = answer.error ? "error" : "";
      const problem = wrong ? h("p", `See the error at ${wrong.name}.`) : answer.error && errorText(answer.error);
      fill(messages, problem ?? answer.messages.map((message) => h("div", message)));
      fill(command, answer.command);
      if (answer.again) {
        previewIn(PREVIEW_RETRY_MS);
      }
    }
  }

  setValues(form, JSON.parse(sessionStorage.getItem(draftKey(draft))) ?? initial);
  preview();
  return form;
}

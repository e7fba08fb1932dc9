// The form that describes a run, for a new run and for a schedule. Its fields come from the table of settings, as the flags do.
import { unbrokenWords } from "../view/details.js";
import { card, fill, h } from "../view/dom.js";
import { isPassing, post } from "./api.js";
import { feedback } from "./controls.js";
import { dropDraft, keepDraft, readDraft } from "./drafts.js";
import { drillNotice } from "./drill.js";
import { errorText, inFormTerms, setValues, showError, textsOf } from "./fields.js";
import { settingCards } from "./form-cards.js";

const PREVIEW_DELAY_MS = 250;
const PREVIEW_RETRY_MS = 2000;

const without = (values, unwanted) => Object.fromEntries(Object.entries(values).filter(([name, value]) => !unwanted(name, value)));

/**
 * The form knows the values that it opened with, and which fields were changed. Only those are read from their text, so
 * a value that no field shows, or can show exactly, stays as it was.
 *
 * draft names where the changes are kept, and seen is kept with them. own is further cards, whose fields are not the
 * run's. submit(spec, ownValues) gets all values. With changes, the route that previews a change of something stored,
 * it gets only the changed ones, and null for one that was emptied.
 */
export function specForm({ keys, draft, seen, initial = { agents: "all" }, own, changes, action, submit }) {
  const { line, attempt, clear } = feedback();
  const byName = new Map(keys.map((key) => [key.name, key]));
  const { cards, arrange } = settingCards(keys);
  const drill = drillNotice();
  const messages = h("div", { id: "preview", tabindex: 0, "aria-live": "polite" });
  const command = h("pre", { tabindex: 0 });
  const draftNotice = h("div.notice.warn.tools", { id: "draft", role: "status", hidden: true });
  let opened;
  let openedTexts;
  let timer;
  let newest = 0;

  const send = attempt(async () => {
    // A preview that is still on its way would wipe the refusal out.
    clearTimeout(timer);
    newest++;
    try {
      await submit(spec(), without(values(), isOfRun));
    } catch (error) {
      showError(form, error.message)?.focus();
      throw Object.assign(error, { message: inFormTerms(error.message, Object.keys(openedTexts)) });
    }
  });
  const oninput = ({ target }) => {
    if (target.name === "pattern" && target.value) {
      form.elements.preset.value = "";
    }
    const kept = { seen, ...readDraft(draft), typed: typed() };
    kept.copied || Object.keys(kept.typed).length ? keepDraft(draft, kept) : dropDraft(draft);
    mark();
    clear();
    previewIn(PREVIEW_DELAY_MS);
  };
  const reset = () => {
    dropDraft(draft);
    clear();
    open();
  };
  const form = h(
    "form.start",
    // Enter in a field must not send load.
    { onsubmit: (event) => event.preventDefault(), oninput },
    h("div.stack", draftNotice, own, cards),
    h(
      "div.stack.beside",
      // The buttons come first, so that a preview that arrives cannot move them from under a click.
      h(
        "div.stack.actions",
        h("div.tools", h("button.primary", { type: "button", onclick: send }, action), h("button", { type: "button", onclick: reset }, "Reset")),
        line,
        drill.element,
      ),
      card("Preview", "The first messages", messages),
      card("The run as a command", "", command),
    ),
  );

  const isOfRun = (name) => byName.has(name) || !form.elements[name];
  const typed = (texts = textsOf(form)) => without(texts, (name, text) => text === openedTexts[name]);
  // A run has a preset or a pattern. The pattern stays in its field, and is used again when the preset is taken away.
  const hasPreset = () => Boolean(form.elements.preset?.value);
  const spec = () => without(values(), (name) => !isOfRun(name));

  /** Spaces count, as in a regular expression. Only a blank line that was not there before is a slip. */
  function valueOf(name, text) {
    const lines = text.split("\n").filter((line) => line.trim() || [opened[name]].flat().includes(line));
    return lines.length === 0 ? null : byName.get(name)?.isList ? lines : text;
  }

  function values() {
    const texts = { ...textsOf(form), ...(hasPreset() && { pattern: "" }) };
    const changed = Object.fromEntries(Object.entries(typed(texts)).map(([name, text]) => [name, valueOf(name, text)]));
    return changes ? without(changed, (name, value) => (value ?? opened[name]) == null) : without({ ...opened, ...changed }, (_, value) => value == null);
  }

  function mark() {
    const changed = changes ? typed() : {};
    form.querySelectorAll("[name]").forEach((input) => input.classList.toggle("changed", Object.hasOwn(changed, input.name)));
    form.elements.pattern?.parentElement.classList.toggle("unused", hasPreset());
    drill.update(form);
  }

  function open() {
    const kept = readDraft(draft);
    opened = kept?.copied ?? initial;
    arrange({ ...kept?.typed, ...opened });
    setValues(form, opened);
    openedTexts = textsOf(form);
    setValues(form, { ...opened, ...kept?.typed });
    mark();
    const names = Object.keys(typed()).join(", ");
    const words = [kept?.copied && "These are the settings of an earlier run.", names && `This is your draft, with what you typed in: ${names}.`].filter(Boolean);
    fill(draftNotice, h("p", words.join(" ")), h("button", { type: "button", onclick: reset }, "Discard draft")).hidden = words.length === 0;
    preview();
  }

  function previewIn(ms) {
    clearTimeout(timer);
    timer = setTimeout(() => form.isConnected && preview(), ms);
  }

  async function preview() {
    const mine = ++newest;
    const answer = await post(changes ?? "dashboard/preview", spec()).catch((error) => ({ error: error.message, again: isPassing(error) }));
    if (mine === newest) {
      const wrong = showError(form, answer.error);
      messages.className = answer.error ? "error" : "";
      const problem = wrong ? h("p", `See the error at ${wrong.name}.`) : answer.error && errorText(answer.error, form);
      fill(messages, problem ?? (answer.messages.length ? answer.messages.map((message) => h("div", message)) : h("p.note", "A run with files has no preview.")));
      fill(command, unbrokenWords(answer.command));
      if (answer.again) {
        previewIn(PREVIEW_RETRY_MS);
      }
    }
  }

  open();
  return form;
}

// The fields of a form: one for each setting, each with a place for its error.
import { fill, h } from "../view/dom.js";

/** key: {name, label, help, isSwitch, isList, wideRows, choices}. */
export function field(key, example) {
  const id = `key-${key.name}`;
  const common = { id, name: key.name, "aria-describedby": `${id}-error ${id}-help` };
  const label = h("label", { for: id }, key.title ?? key.name);
  const notes = [
    h("div.error", { id: `${id}-error`, role: "alert", hidden: true }),
    h("p.note", { id: `${id}-help` }, key.help, key.isList && " One on each line."),
  ];
  if (key.isSwitch) {
    return h("div.field", h("div.tools", h("input", { ...common, type: "checkbox", value: "true" }), label), notes);
  }
  const text = { ...common, placeholder: example || key.label, spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  const rows = key.wideRows || 1;
  const input = key.choices
    ? h("select", common, key.choices.map(([value, words]) => h("option", { value }, words)))
    : key.isList || rows > 1
      ? h("textarea", { ...text, rows })
      : h("input", text);
  return h(key.wideRows ? "div.field.wide" : "div.field", label, input, notes);
}

/** The text of each field, by name. */
export function textsOf(form) {
  return Object.fromEntries([...form.querySelectorAll("[name]")].map((input) => [input.name, input.type === "checkbox" && !input.checked ? "" : input.value]));
}

/** A value is a text, or a list of them. */
export function setValues(form, values) {
  for (const input of form.querySelectorAll("[name]")) {
    const text = [values[input.name] ?? []].flat().join("\n");
    if (input.type === "checkbox") {
      input.checked = text === "true";
    } else {
      input.value = text || (input.options?.[0].value ?? "");
    }
    if (text) {
      input.closest("details")?.setAttribute("open", "");
    }
  }
}

/** The coordinator names a setting by its flag, and a form by its field. Quoted text is the user's own. */
export const withoutDashes = (message) => message.replace(/("[^"\n]*")|(?<![\w-])--(?=[a-z])/g, "$1");

/** A pattern's error ends in the pattern and a caret under it. A mark in the text stays right when lines wrap. */
export function errorText(message) {
  const lines = message.split("\n");
  if (lines.length < 3 || !/^\s*\^$/.test(lines.at(-1))) {
    return h("p", withoutDashes(message));
  }
  const source = [...lines.at(-2)];
  const at = lines.at(-1).length - 1;
  const before = source.slice(0, at).join("").trimStart();
  return [h("p", lines.slice(0, -2).join(" ")), h("code", before, h("mark", source[at] ?? " "), source.slice(at + 1).join(""))];
}

/** Shows an error at the field that it names, in place of any other. Returns that field's input, if there is one. */
export function showError(form, message) {
  const [, flag, rest] = /^(?:stream .*?, )?--([a-z-]+)(?::|,) (.*)/s.exec(message ?? "") ?? [];
  const inputs = [...form.querySelectorAll("[name]")];
  const wrong = inputs.find(({ name }) => name.replace("_", "-") === flag);
  for (const input of inputs) {
    const place = form.querySelector(`#${input.id}-error`);
    input.ariaInvalid = input === wrong ? "true" : null;
    fill(place, input === wrong && errorText(rest)).hidden = input !== wrong;
  }
  wrong?.closest("details")?.setAttribute("open", "");
  return wrong;
}

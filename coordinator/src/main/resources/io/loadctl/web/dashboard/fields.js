// The fields of a form: one for each setting, each with a place for its error.
import { fill, h } from "../view/dom.js";

/** What an empty field shows for the letters that stand for a value in the help. */
const HINTS = { N: "a number", D: "a time, such as 30s", R: "a rate, such as 100", P: "a pattern", BYTES: "a size, such as 64KiB", PERCENT: "such as 10%" };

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
  const text = { ...common, placeholder: example || HINTS[key.label] || key.label, spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  const rows = key.wideRows || 1;
  const input = key.choices
    ? h("select", common, key.choices.map(([value, words]) => h("option", { value }, words)))
    : key.isList || rows > 1
      ? h("textarea", { ...text, rows })
      : h("input", text);
  return h(key.wideRows || key.isList ? "div.field.wide" : "div.field", label, input, notes);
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
  }
}

/**
 * The coordinator names a setting by its flag, and a form by its field. A flag that is none of these names belongs to
 * some command, and quoted text is the user's own; both stay.
 */
export function inFormTerms(message, names) {
  const isField = (flag) => names.some((name) => name.replace("_", "-") === flag);
  return message.replace(/"[^"\n]*"|(?<![\w-])--([a-z-]+)/g, (text, flag, at) => (!isField(flag) ? text : at === 0 ? flag : `“${flag}”`));
}

/** A pattern's error ends in the pattern and a caret under it. A mark in the text stays right when lines wrap. */
export function errorText(message, form) {
  const lines = message.split("\n");
  if (lines.length < 3 || !/^\s*\^$/.test(lines.at(-1))) {
    return h("p", inFormTerms(message, Object.keys(textsOf(form))));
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
    fill(place, input === wrong && errorText(rest, form)).hidden = input !== wrong;
  }
  wrong?.closest("details")?.setAttribute("open", "");
  return wrong;
}

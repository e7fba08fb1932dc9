// A form's drill: buttons that set one up, and a notice that nobody can miss while it is on.
import { h } from "../view/dom.js";

export const DRILL = "sink-fault";

const FAULTS = { Refuse: "refuse", "Reset connections": "reset", Stall: "stall", "Read slowly": "slow(100)", "Answer 429": "status(429)" };

const faultsIn = (input) => input?.value.split("\n").filter((line) => line.trim()) ?? [];

function type(input, text) {
  input.value = text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

/** Each fault lasts 10 s, after 10 s without one. A drill needs a sink and some time, so it fills those in if they are empty. */
function addFault({ elements }, kind) {
  const faults = faultsIn(elements[DRILL]);
  const from = 10 + 20 * faults.length;
  elements.verify.value ||= "fleet";
  if (elements.duration && !elements.shape.value && !elements.count.value) {
    elements.duration.value ||= "1m";
  }
  type(elements[DRILL], [...faults, `${from}s..${from + 10}s: ${kind}`].join("\n"));
}

export function faultButtons() {
  const button = ([label, kind]) => h("button", { type: "button", onclick: ({ target }) => addFault(target.form, kind) }, label);
  return h("div.tools", h("span.note", "Add a fault"), Object.entries(FAULTS).map(button));
}

export function drillNotice() {
  const text = h("p");
  const off = h("button", { type: "button", onclick: () => type(off.form.elements[DRILL], "") }, "Turn off");
  const element = h("div.notice.warn.tools", { id: "drill", role: "status" }, text, off);
  const update = (form) => {
    const faults = faultsIn(form.elements[DRILL]);
    text.textContent = `A drill is on: ${faults.join(", ")}`;
    element.hidden = faults.length === 0;
  };
  return { element, update };
}

// The form that starts a run. Its fields come from the table of settings, as the flags do.
import { card, fill, h } from "../view/dom.js";
import { path, post } from "./api.js";
import { feedback, heading } from "./controls.js";

const PREVIEW_DELAY_MS = 250;

/** The settings that are always in view, with an example each. The rest unfold below. */
const SECTIONS = {
  Load: { target: "tcp://logs:514", agents: "all", rate: "1000", duration: "10s" },
  Messages: { pattern: '(["INFO", "WARN"], " user ", randword, " logged in")', format: "rfc5424", size: "100..400", priority: "user.=notice" },
  Checks: { verify: "fleet", threshold: "p99<250ms", name: "" },
};
const WIDE = ["target", "pattern", "name"];

function field(key, example) {
  const id = `key-${key.name}`;
  const common = { id, name: key.name, "aria-describedby": `${id}-help` };
  const text = { ...common, placeholder: example || key.label, spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  const label = h("label", { for: id }, key.name);
  const help = h("p.note", { id: `${id}-help` }, key.help, key.isList && " One on each line.");
  if (key.isSwitch) {
    return h("div.field", h("div.tools", h("input", { ...common, type: "checkbox", value: "true" }), label), help);
  }
  const rows = key.name === "pattern" ? 2 : 1;
  const input = key.isList || rows > 1 ? h("textarea", { ...text, rows }) : h("input", text);
  return h(WIDE.includes(key.name) ? "div.field.wide" : "div.field", label, input, help);
}

export function startPage({ keys }) {
  const { line, attempt } = feedback();
  const byName = new Map(keys.map((key) => [key.name, key]));
  const chosen = Object.values(SECTIONS).flatMap(Object.keys);
  const section = ([title, examples]) =>
    card(title, "", h("div.fields", Object.entries(examples).map(([name, example]) => field(byName.get(name), example))));
  const others = keys.filter(({ name }) => !chosen.includes(name)).map((key) => field(key));
  const messages = h("pre", { id: "preview", tabindex: 0, "aria-live": "polite" });
  const command = h("pre", { tabindex: 0 });
  let timer;
  let newest = 0;

  const onsubmit = attempt(async () => {
    location.hash = path`#/runs/${(await post("v1/runs", settings())).run_id}`;
  });
  const oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(preview, PREVIEW_DELAY_MS);
  };
  const form = h(
    "form.start",
    { onsubmit, oninput },
    h(
      "div.stack",
      Object.entries(SECTIONS).map(section),
      h("details.card", h("summary", `${others.length} more settings`), h("div.fields", others)),
    ),
    h(
      "div.stack.beside",
      card("Preview", "The first messages", messages),
      card("The same as a command", "", command),
      line,
      h("button.primary", "Start run"),
    ),
  );
  form.elements.agents.value = "all";

  function settings() {
    const given = [...new FormData(form)].filter(([, value]) => value.trim() !== "");
    const lines = (value) => value.split(/\r?\n/).map((each) => each.trim()).filter(Boolean);
    return Object.fromEntries(given.map(([name, value]) => [name, byName.get(name).isList ? lines(value) : value]));
  }

  async function preview() {
    const mine = ++newest;
    const answer = await post("dashboard/preview", settings()).catch((error) => ({ error: error.message }));
    if (mine === newest) {
      messages.className = answer.error ? "refused" : "";
      fill(messages, answer.error ?? answer.messages.map((message) => h("div", message)));
      fill(command, answer.command ?? command.textContent);
    }
  }

  preview();
  return { title: "New run", element: h("div.stack", heading("New run"), form) };
}

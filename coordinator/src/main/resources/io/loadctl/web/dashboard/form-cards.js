// Where a run's settings stand in the form. The usual ones, and any other that has a value, are in view; the rest unfold.
import { card, h } from "../view/dom.js";
import { DRILL, faultButtons } from "./drill.js";
import { field, inFormTerms } from "./fields.js";

/** The settings that are always in view, with an example each. */
const SECTIONS = {
  Load: { target: "tcp://logs:514", agents: "all", rate: "1000", duration: "10s", name: "such as nightly" },
  Checks: { verify: "such as fleet", expect: "such as errors=*.err", threshold: "such as p99<250ms" },
  Drill: { [DRILL]: "such as 10s..25s: refuse" },
  Messages: { preset: "", pattern: 'such as (["INFO", "WARN"], " user ", randword, " logged in")', format: "such as rfc5424", size: "such as 100..400", priority: "user.=notice" },
};

/** Gives the cards, and arrange(values), which brings the fields of these values into view. */
export function settingCards(keys) {
  const names = keys.map(({ name }) => name);
  const examples = Object.assign({}, ...Object.values(SECTIONS));
  const fields = new Map(keys.map((key) => [key.name, field({ ...key, help: inFormTerms(key.help, names) }, examples[key.name])]));
  const section = ([title, own]) => {
    const shown = Object.keys(own).filter((name) => fields.has(name));
    return shown.length > 0 && card(title, "", h("div.fields", shown.map((name) => fields.get(name))), DRILL in own && faultButtons());
  };
  const others = keys.filter(({ name }) => !(name in examples));
  const topics = new Map(others.map(({ topic }) => [topic, h("div.fields")]));
  const alsoSet = h("div.fields");
  const alsoSetCard = card("Also set", "", alsoSet);
  const more = h("details.card", h("summary", "More settings"), [...topics].map(([title, place]) => [h("h2", title), place]));

  function arrange(values) {
    others.forEach(({ name, topic }) => (values[name]?.length ? alsoSet : topics.get(topic)).append(fields.get(name)));
    alsoSetCard.hidden = !alsoSet.hasChildNodes();
  }

  return { cards: [Object.entries(SECTIONS).map(section), alsoSetCard, more], arrange };
}

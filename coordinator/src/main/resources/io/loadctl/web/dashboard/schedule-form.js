// The page that adds a schedule, or changes one.
import { card, h } from "../view/dom.js";
import { get, path, put } from "./api.js";
import { empty, heading } from "./controls.js";
import { field } from "./fields.js";
import { dropDraft, specForm } from "./form.js";

const choices = (...words) => words.map((word) => [word, word]);

const NAME = { name: "schedule", label: "nightly", help: "Up to 40 letters, digits, dots, dashes and underscores." };
const TIMES = [
  { name: "cron", label: "0 2 * * *", help: "Minute, hour, day, month and weekday, as in crontab(5); or @daily and the like." },
  { name: "zone", label: "UTC", help: "A time zone, such as Europe/Berlin." },
  { name: "overlap", choices: choices("skip", "queue", "replace", "allow"), help: "What happens when the last run is still running." },
  { name: "missed", choices: choices("skip", "run"), help: "What happens to a time at which no coordinator could fire." },
  { name: "webhook", label: "https://...", help: "Each verdict is posted here." },
  { name: "webhook_on", title: "webhook-on", choices: choices("all", "failure"), help: "Which verdicts are posted." },
];

/** The coordinator never shows a webhook's whole URL, so the form cannot send it back. */
const keepField = ({ webhook }) => webhook && field({ name: "keep_webhook", title: "keep the webhook", isSwitch: true, help: `It posts to ${webhook}. A URL in the field webhook replaces it.` });

function scheduleForm(keys, name, stored, values) {
  const draft = `schedule.${name ?? ""}`;
  const submit = async (spec, all) => {
    const called = name ?? all.schedule?.trim();
    if (!called) {
      throw new Error("--schedule: give the schedule a name");
    }
    const own = Object.fromEntries([...TIMES.map((key) => key.name), "keep_webhook"].filter((key) => all[key]).map((key) => [key, all[key]]));
    await put(path`v1/schedules/${called}?replace=${name != null}`, { ...own, spec });
    dropDraft(draft);
    location.hash = path`#/schedules/${called}`;
  };
  const own = card("When", "", h("div.fields", name == null && field(NAME), TIMES.map((key) => field(key)), keepField(stored)));
  const { cron, zone, overlap, missed, webhook_on } = stored;
  const initial = { ...values, cron, zone, overlap, missed, webhook_on, keep_webhook: "true" };
  return specForm({ keys, draft, initial, own, submit, aliases: { "webhook-on": "webhook_on" }, action: name == null ? "Add schedule" : "Save" });
}

export function scheduleFormPage({ keys }, name) {
  const title = name == null ? "New schedule" : `Change ${name}`;
  const element = h("div.stack", heading(title));

  async function refresh() {
    const { schedule = {}, form } = name == null ? { form: { agents: "all" } } : await get(path`dashboard/schedules/${name}`);
    element.append(
      form ? scheduleForm(keys, name, schedule, form) : empty("It has files or several streams, which only the command line can give:", `loadctl schedule add ${name} --replace ...`),
    );
  }

  return { title, element, refresh };
}

// The page that adds a schedule, or changes one. A change sends only the fields that were changed.
import { card, facts, fill, h, table } from "../view/dom.js";
import { NONE } from "../view/format.js";
import { get, patch, path, put } from "./api.js";
import { heading } from "./controls.js";
import { dropDraft, readDraft } from "./drafts.js";
import { field } from "./fields.js";
import { specForm } from "./form.js";
import { draftName, draftOf, rebaseDraft } from "./schedule-draft.js";
import { missingSchedule } from "./schedules.js";

const choices = (...words) => words.map((word) => [word, word]);

const NAME = { name: "schedule", label: "nightly", help: "Its name: up to 40 letters, digits, dots, dashes and underscores." };
const TIMES = [
  { name: "cron", label: "0 2 * * *", help: "Minute, hour, day, month and weekday, as in crontab(5); or @daily and the like." },
  { name: "zone", label: "UTC", help: "A time zone, such as Europe/Berlin." },
  { name: "overlap", choices: choices("skip", "queue", "replace", "allow"), help: "What happens when the last run is still running." },
  { name: "missed", choices: choices("skip", "run"), help: "What happens to a time at which no coordinator could fire." },
];
const WEBHOOK = [
  { name: "webhook", label: "https://...", help: "Each verdict is posted here. A stored URL is shown without its path." },
  { name: "webhook_env", title: "webhook-env", label: "LOADCTL_WEBHOOK", help: "Instead, the coordinators' variable that holds the URL." },
  { name: "webhook_on", title: "webhook-on", choices: choices("all", "failure"), help: "Which verdicts are posted." },
];

const fieldCard = (title, keys) => card(title, "", h("div.fields", keys.map((key) => field(key))));
const ownCards = (...first) => [fieldCard("When", [...first, ...TIMES]), fieldCard("Webhook", WEBHOOK)];

function showSaved(name, draft) {
  dropDraft(draft);
  location.hash = path`#/schedules/${name}`;
}

function addForm(keys) {
  const submit = async (spec, { schedule = "", ...own }) => {
    const name = schedule.trim();
    // A browser would take a name of dots for a part of the route.
    if (!/[^.]/.test(name)) {
      throw new Error("--schedule: give the schedule a name");
    }
    await put(path`v1/schedules/${name}?replace=false`, { ...own, spec }).catch((error) => {
      throw /^(a schedule's name|there is a schedule named)/.test(error.message) ? new Error(`--schedule: ${error.message}`) : error;
    });
    showSaved(name, draftName());
  };
  return specForm({ keys, draft: draftName(), own: ownCards(NAME), submit, action: "Add schedule" });
}

/** The answer shows a webhook in a variable as $NAME. */
function ownValues({ cron, zone, overlap, missed, webhook, webhook_on }) {
  return { cron, zone, overlap, missed, webhook_on, ...(webhook.startsWith("$") ? { webhook_env: webhook.slice(1) } : { webhook }) };
}

function keptCard(settings, keys) {
  const kept = Object.entries(settings).filter(([name]) => !keys.some((key) => key.name === name));
  const note = "Files and the settings of several streams are changed with loadctl schedule add --replace";
  return kept.length > 0 && card("Kept as it is", note, facts(kept.map(([name, value]) => [name, h("code.prose", value)])));
}

/** What somebody else has changed since the draft began, beside what the draft changes. */
function conflictCard(schedule, draft, seen, reopen) {
  const [before, now] = [draft.seen.settings, seen.settings];
  const names = Object.keys({ ...before, ...now, ...draft.typed }).filter((name) => before[name] !== now[name] || name in draft.typed);
  const column = (title, values) => ({ title, cell: ({ name }) => values[name] != null && h("code.prose", values[name] || NONE) });
  const columns = [{ title: "Setting", cell: ({ name }) => name }, column("Before", before), column("Now", now), column("Your draft", draft.typed)];
  const button = (label, action) => h("button", { type: "button", onclick: () => (action(), reopen()) }, label);
  return h(
    "section.card.stack",
    { id: "conflict", tabindex: -1 },
    h("p.notice.bad", { role: "alert" }, `Your draft is not saved. Since you began it, ${schedule.name} was changed by ${schedule.changed_by}.`),
    table(columns, names.map((name) => ({ name }))),
    h("p", "If you keep your draft, the form shows the new version with your changes in it. Then save it again."),
    h("div.tools", button("Keep my draft", () => rebaseDraft(schedule.name, seen)), button("Discard draft", () => dropDraft(draftName(schedule.name)))),
  );
}

function changeForm(allKeys, { schedule, settings, form }, reopen) {
  const { name, version, first_version, spec: { streams } } = schedule;
  const seen = { version, first_version, settings: { ...ownValues(schedule), ...settings } };
  const draft = draftOf(schedule);
  if (draft && draft.seen.version !== version) {
    return conflictCard(schedule, draft, seen, reopen);
  }
  const submit = async (spec, own) => {
    try {
      await patch(path`v1/schedules/${name}`, { ...own, spec, version });
      showSaved(name, draftName(name));
    } catch (error) {
      if (error.status !== 409 || !(await reopen(version))) {
        throw error;
      }
    }
  };
  const keys = allKeys.filter((key) => streams.length === 1 || !key.isPerStream);
  const own = [ownCards(), keptCard(settings, keys)];
  const changes = path`dashboard/schedules/${name}/preview`;
  return specForm({ keys, draft: draftName(name), seen, initial: { ...form, ...ownValues(schedule) }, own, changes, submit, action: "Save" });
}

/** The draft ends with its schedule, so this is the last chance to read it. */
function removedCard(name, draft) {
  return h(
    "section.card.stack",
    { id: "conflict", tabindex: -1 },
    h("p.notice.bad", { role: "alert" }, `Your draft is not saved, because ${name} has been removed. You had typed:`),
    facts(Object.entries(draft.typed).map(([key, text]) => [key, h("code.prose", text || NONE)])),
  );
}

export function scheduleFormPage({ keys }, name) {
  const title = name == null ? "New schedule" : `Change ${name}`;
  const element = h("div.stack");

  /** Draws the page anew, unless the schedule still has this version. Returns whether it did. */
  async function open(version) {
    const page = await get(path`dashboard/schedules/${name}`);
    if (page.schedule && page.schedule.version === version) {
      return false;
    }
    const draft = readDraft(draftName(name));
    const ended = draft && !draftOf(page.schedule ?? { name }) && removedCard(name, draft);
    fill(element, heading(title), ended, page.schedule ? changeForm(keys, page, open) : missingSchedule(name));
    element.querySelector("#conflict")?.focus();
    return true;
  }

  async function refresh() {
    name == null ? fill(element, heading(title), addForm(keys)) : await open();
  }

  return { title, element, refresh };
}

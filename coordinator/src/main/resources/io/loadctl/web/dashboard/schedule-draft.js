// The draft of a change to a schedule. It belongs to one schedule, and knows the version that it began with.
import { dropDraft, keepDraft, readDraft } from "./drafts.js";

export const draftName = (name) => `schedule.${name ?? ""}`;

/** The draft, or null. One of an earlier schedule with this name ends here. */
export function draftOf({ name, first_version }) {
  if (readDraft(draftName(name))?.seen.first_version !== first_version) {
    dropDraft(draftName(name));
  }
  return readDraft(draftName(name));
}

/** Makes the draft a change of the version that has now been seen. */
export const rebaseDraft = (name, seen) => keepDraft(draftName(name), { ...readDraft(draftName(name)), seen });

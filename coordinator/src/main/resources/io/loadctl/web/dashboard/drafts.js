// What was typed into a form and not sent. A draft ends with the tab, or at Sign out.

const PREFIX = "loadctl.draft.";

/**
 * A draft is {typed}, the text of each field that was changed, and what its page adds: copied, the settings of a run
 * that it began with, or seen, the schedule that it is a change of.
 */
export const readDraft = (name) => JSON.parse(sessionStorage.getItem(PREFIX + name));
export const keepDraft = (name, draft) => sessionStorage.setItem(PREFIX + name, JSON.stringify(draft));
export const dropDraft = (name) => sessionStorage.removeItem(PREFIX + name);

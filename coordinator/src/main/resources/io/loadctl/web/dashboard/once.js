// Starts a run once, however often its button is pressed. The coordinator takes a repeated run_id for the same run.
import { path, post } from "./api.js";

const PENDING = "loadctl.pending";

/** After this long, pressing again is a wish for a new run. */
const REMEMBERED_MS = 5 * 60_000;

/** Eight characters, like any run's id: it is in every message's header. */
function newRunId() {
  const random = crypto.getRandomValues(new Uint32Array(8));
  return [...random].map((n, i) => (i === 0 ? 10 + (n % 26) : n % 36).toString(36)).join("");
}

/** Gives start(route, body), which opens the run's page. A request whose answer was lost keeps its id through a reload. */
export function runStarter() {
  let last;
  return async (route, body) => {
    const request = JSON.stringify([route, body]);
    const known = [last, JSON.parse(sessionStorage.getItem(PENDING))];
    last = known.find((each) => each?.request === request && Date.now() - each.at < REMEMBERED_MS) ?? { request, at: Date.now(), id: newRunId() };
    sessionStorage.setItem(PENDING, JSON.stringify(last));
    const { run_id } = await post(route + path`?run_id=${last.id}`, body);
    sessionStorage.removeItem(PENDING);
    location.hash = path`#/runs/${run_id}`;
  };
}

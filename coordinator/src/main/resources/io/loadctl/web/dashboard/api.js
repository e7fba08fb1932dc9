// Calls to the coordinator. The token lives as long as the tab, and only ever leaves in a header.
import { h } from "../view/dom.js";

const TOKEN = "loadctl.token";
const CHECK_AFTER_MS = 1000;
const HEALTH_MS = 2000;
const LONGEST_MS = 60_000;

export const hasToken = () => sessionStorage.getItem(TOKEN) != null;
export const keepToken = (token) => sessionStorage.setItem(TOKEN, token.trim());
export const forgetToken = () => sessionStorage.removeItem(TOKEN);

/** Leaves nothing for the next person at this tab: no token, and no draft. */
export function signOut() {
  Object.keys(sessionStorage).filter((key) => key.startsWith("loadctl.")).forEach((key) => sessionStorage.removeItem(key));
  location.reload();
}

/** A template tag that keeps each value one segment: path`runs/${name}`. */
export const path = (texts, ...values) => String.raw(texts, ...values.map(encodeURIComponent));

/** Whether another try may succeed: the coordinator is away, or has no leader yet. */
export const isPassing = (error) => error.unanswered || error.status >= 500;

/** A large report may take long, so a call is given up early only if the coordinator's health is silent too. */
function watchdog() {
  const call = new AbortController();
  let timer;
  const check = async () => {
    const alive = await fetch("healthz", { signal: AbortSignal.timeout(HEALTH_MS) }).then(() => true, () => false);
    if (timer != null) {
      alive ? (timer = setTimeout(check, CHECK_AFTER_MS)) : call.abort();
    }
  };
  timer = setTimeout(check, CHECK_AFTER_MS);
  const last = setTimeout(() => call.abort(), LONGEST_MS);
  const end = () => {
    [timer, last].forEach(clearTimeout);
    timer = null;
  };
  return { signal: call.signal, end };
}

async function request(method, route, body) {
  const headers = { ...(body && { "Content-Type": "application/json" }) };
  if (hasToken()) {
    // A header cannot carry other characters, and no token has them.
    headers.Authorization = `Bearer ${sessionStorage.getItem(TOKEN).replace(/[^ -~]/g, "?")}`;
  }
  const { signal, end } = watchdog();
  const [response, content] = await fetch(`api/${route}`, { method, headers, signal, body: body && JSON.stringify(body) })
    .then(async (answer) => [answer, await answer.blob()])
    .catch(() => Promise.reject(Object.assign(new Error("The coordinator does not answer."), { unanswered: true })))
    .finally(end);
  if (!response.ok) {
    const { error } = await asJson(content).catch(() => ({ error: `HTTP ${response.status}` }));
    throw Object.assign(new Error(error), { status: response.status });
  }
  return content;
}

const asJson = async (content) => JSON.parse(await content.text());

export const get = (route) => request("GET", route).then(asJson);
export const post = (route, body) => request("POST", route, body).then(asJson);
export const put = (route, body) => request("PUT", route, body).then(asJson);
export const patch = (route, body) => request("PATCH", route, body).then(asJson);
export const remove = (route) => request("DELETE", route).then(asJson);

/** A plain link could not carry the token. */
export async function download(route, name) {
  const href = URL.createObjectURL(await request("GET", route));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

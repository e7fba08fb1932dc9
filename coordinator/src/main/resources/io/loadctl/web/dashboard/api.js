// Calls to the coordinator. The token lives as long as the tab, and only ever leaves in a header.
import { h } from "../view/dom.js";

const TOKEN = "loadctl.token";

export const hasToken = () => sessionStorage.getItem(TOKEN) != null;
export const keepToken = (token) => sessionStorage.setItem(TOKEN, token.trim());
export const forgetToken = () => sessionStorage.removeItem(TOKEN);

/** A template tag that keeps each value one segment: path`runs/${name}`. */
export const path = (texts, ...values) => String.raw(texts, ...values.map(encodeURIComponent));

async function request(method, route, body) {
  const headers = { ...(body && { "Content-Type": "application/json" }) };
  if (hasToken()) {
    // A header cannot carry other characters, and no token has them.
    headers.Authorization = `Bearer ${sessionStorage.getItem(TOKEN).replace(/[^ -~]/g, "?")}`;
  }
  const options = { method, headers, body: body && JSON.stringify(body) };
  const response = await fetch(`api/${route}`, options).catch(() => {
    throw new Error("The coordinator does not answer.");
  });
  if (!response.ok) {
    const { error } = await response.json().catch(() => ({ error: `HTTP ${response.status}` }));
    throw Object.assign(new Error(error), { status: response.status });
  }
  return response;
}

export const get = async (route) => (await request("GET", route)).json();
export const post = async (route, body) => (await request("POST", route, body)).json();

/** A plain link could not carry the token. */
export async function download(route, name) {
  const href = URL.createObjectURL(await (await request("GET", route)).blob());
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

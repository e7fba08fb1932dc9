// Chooses the page by the address's fragment, and keeps it fresh.
import { card, fill, h } from "../view/dom.js";
import { sentence } from "../view/format.js";
import { forgetToken, get, hasToken, isPassing, keepToken, signOut } from "./api.js";
import { comparePage } from "./compare.js";
import { notShown } from "./controls.js";
import { fleetPage } from "./fleet.js";
import { runPage } from "./run.js";
import { runsPage } from "./runs.js";
import { scheduleFormPage } from "./schedule-form.js";
import { schedulePage, schedulesPage } from "./schedules.js";
import { startPage } from "./start.js";

const REFRESH_MS = 1000;
const LONGEST_PAUSE_MS = 2000;
const main = document.querySelector("main");
const trouble = document.getElementById("trouble");
let setup;
let visit = 0;

/** A page is {title, element, refresh}; refresh loads its data, and says whether that can change. */
function pageAt(section, names) {
  const pages = {
    runs: () => (names.length ? runPage(names[0]) : runsPage()),
    fleet: () => fleetPage(setup),
    edit: () => scheduleFormPage(setup, names[0]),
    schedules: () => (names.length ? schedulePage(setup, names[0]) : schedulesPage(setup)),
    compare: () => comparePage(...names),
    new: () => startPage(setup),
  };
  return (Object.hasOwn(pages, section) ? pages[section] : runsPage)();
}

function signIn() {
  const refused = hasToken();
  forgetToken();
  const input = h("input", { type: "password", id: "token", autocomplete: "current-password", required: true });
  const onsubmit = (event) => {
    event.preventDefault();
    keepToken(input.value);
    navigate();
  };
  const form = h(
    "form.stack",
    { onsubmit },
    // Password managers file the token under this name.
    h("input", { type: "text", autocomplete: "username", value: "operator", "aria-label": "Role", hidden: true }),
    h("div.field", h("label", { for: "token" }, "Operator token"), input, h("p.note", "The coordinator's operator-token file, by default in ~/.config/loadctl/credentials, or its LOADCTL_TOKEN. It is kept until this tab closes.")),
    refused && h("p.notice.bad", { role: "alert" }, "This is not the operator's token."),
    h("button.primary", "Sign in"),
  );
  fill(main, h("div.sign-in", card("Sign in", "", form)));
  input.focus();
}

function showSetup() {
  const leave = hasToken() && !setup.embedded && h("button", { type: "button", onclick: signOut }, "Sign out");
  fill(document.querySelector("body > footer"), h("span", `loadctl ${setup.version}`), leave);
  document.querySelector('.tab[href="#/schedules"]').hidden = setup.embedded;
}

async function navigate() {
  const mine = ++visit;
  const token = /^#token=([^&]+)/.exec(location.hash);
  if (token) {
    keepToken(decodeURIComponent(token[1]));
    history.replaceState(null, "", "#/runs");
  }
  const [section = "runs", ...names] = location.hash.split("/").slice(1);
  for (const tab of document.querySelectorAll(".tab")) {
    tab.ariaCurrent = tab.hash === `#/${section === "edit" ? "schedules" : section}` ? "page" : null;
  }
  let page;
  let changes = true;
  while (mine === visit) {
    const began = performance.now();
    try {
      setup ??= await get("dashboard/setup");
      page ??= pageAt(section, names.map(decodeURIComponent));
      // A page that does not change still asks, so that it can tell when the coordinator is away.
      changes = changes ? await page.refresh?.() : (await get("v1/runs?limit=1")) && false;
      if (mine === visit) {
        clearTrouble();
        show(page);
      }
    } catch (error) {
      if (mine !== visit || !explain(error, page)) {
        return;
      }
    }
    // A large fleet's report takes longer, and must not keep the coordinator busy.
    const slow = trouble.hidden ? Math.min(LONGEST_PAUSE_MS, 4 * (performance.now() - began)) : 0;
    await pause(Math.max(REFRESH_MS, slow));
  }
}

function clearTrouble() {
  if (!trouble.hidden) {
    main.querySelectorAll("[data-passing]").forEach((line) => (line.hidden = true));
  }
  trouble.hidden = true;
}

function show(page) {
  if (!page.element.isConnected) {
    document.title = `${page.title} - loadctl`;
    setup && showSetup();
    fill(main, page.element).focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

/** Returns whether another try may help. */
function explain(error, page) {
  if (error.status === 401) {
    trouble.hidden = true;
    signIn();
    return false;
  }
  const passing = isPassing(error);
  const advice = setup?.embedded ? "It ends with the command that started it." : "Trying again.";
  trouble.textContent = passing ? `${error.message.replace(/\.?$/, ".")} ${advice}` : "";
  trouble.hidden = !passing;
  if (!passing) {
    const reason = error.message.replace("; `loadctl runs` lists them", ". It may have been dropped from the history.");
    show({ title: "Error", element: notShown(sentence(reason), "#/runs", "All runs") });
  } else if (!page?.element.isConnected) {
    fill(main);
  }
  return passing;
}

async function pause(ms) {
  await new Promise((resume) => setTimeout(resume, ms));
  if (document.hidden) {
    await new Promise((resume) => document.addEventListener("visibilitychange", resume, { once: true }));
  }
}

addEventListener("hashchange", navigate);
navigate();

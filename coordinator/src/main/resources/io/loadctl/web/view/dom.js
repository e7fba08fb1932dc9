// Every element is built here, and strings only ever become text nodes: nothing parses markup.
import { sentence } from "./format.js";
import { listen, patchChildren } from "./patch.js";

/** h("a.button", {href, onclick}, "text", child): false, null and undefined are left out. */
export function h(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const attributes = content[0]?.constructor === Object ? content.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) {
      listen(element, name.slice(2), value);
    } else if (name === "style") {
      Object.assign(element.style, value);
    } else if (value !== false && value != null) {
      element.setAttribute(name, value === true ? "" : value);
    }
  }
  return fill(element, content);
}

export function fill(element, ...content) {
  element.replaceChildren(...content.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** A sentence of a report. What stands between backticks, such as a command, is set as code. */
export function prose(text) {
  return sentence(text).split(/`([^`]+)`/).map((part, i) => (i % 2 ? h("code", part) : part));
}

export function card(title, note, ...content) {
  return h("section.card", h("header", h("h2", title), note && h("p.note", note)), content);
}

/** A column is {title, cell(row)}, and may be a number, or minor. On a phone, a table with minor columns is a list of labelled cells. */
export function table(columns, rows) {
  const kind = (column) => (column.number ? ".number" : "") + (column.minor ? ".minor" : "");
  const head = columns.map((column) => h("th" + kind(column), { scope: "col" }, column.title));
  const cell = (row) => (column) => h("td" + kind(column), { "data-title": column.title || null }, column.cell(row));
  const line = (row) => h("tr", { "data-key": row.id ?? row.name ?? row.due }, columns.map(cell(row)));
  const wide = columns.length > 3 || columns.some((column) => column.minor);
  return h("div.scroll", h(wide ? "table.wide" : "table", h("thead", h("tr", head)), h("tbody", rows.map(line))));
}

export function facts(pairs) {
  return h("dl.facts", pairs.map(([name, value]) => h("div", h("dt", name), h("dd", value))));
}

export function badge(text, tone) {
  return h(`span.badge.${tone}`, text);
}

/**
 * A piece of a page that is patched when its data has changed. It is hidden while render gives nothing.
 * A handler in it must find other elements from its event, since those that render made may not be the ones on the page.
 */
export function part(select, render) {
  const element = h("div.part");
  let shown;
  const update = (model) => {
    const data = select(model);
    const key = JSON.stringify([data]);
    if (key !== shown) {
      shown = key;
      patchChildren(element, [...h("div", data != null && render(data)).childNodes]);
    }
  };
  return { element, update };
}

/** Several parts as one. */
export function group(selector, parts) {
  return {
    element: h(selector, parts.map((each) => each.element)),
    update: (model) => parts.forEach((each) => each.update(model)),
  };
}

export function themeColor(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** Calls draw whenever a canvas in the element must be painted again, until the element is gone. */
export function onRepaint(element, draw) {
  const schemes = [matchMedia("(prefers-color-scheme: dark)"), matchMedia("print")];
  let width = 0;
  const repaint = () => {
    if (!element.isConnected) {
      schemes.forEach((scheme) => scheme.removeEventListener("change", repaint));
    } else if (element.clientWidth > 0) {
      width = element.clientWidth;
      schemes.forEach((scheme) => scheme.addEventListener("change", repaint));
      draw();
    }
  };
  new ResizeObserver(() => element.clientWidth !== width && requestAnimationFrame(repaint)).observe(
    element,
  );
}

/** Shows a tip beside x, on the side of its parent that has room. */
export function placeTip(tip, x, y, ...content) {
  fill(tip, content).hidden = false;
  const room = tip.parentElement.clientWidth;
  const left = x > room / 2 ? x - tip.offsetWidth - 12 : x + 12;
  tip.style.left = `${Math.max(0, Math.min(left, room - tip.offsetWidth))}px`;
  tip.style.top = `${y}px`;
}

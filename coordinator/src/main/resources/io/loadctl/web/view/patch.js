// Brings elements on the page up to date in place, so that focus, selection and open details stay.

/** Each element's listeners by event, which a patch can swap. */
export const HANDLERS = new WeakMap();

export function listen(element, type, handler) {
  const own = HANDLERS.get(element) ?? HANDLERS.set(element, {}).get(element);
  if (!Object.hasOwn(own, type)) {
    element.addEventListener(type, (event) => own[type]?.(event));
  }
  own[type] = handler;
}

/** A node with data-key is the same item wherever it stands; others are matched by their order. */
const identityOf = (node) => `${node.nodeName} ${node.dataset?.key ?? ""}`;

/** Makes the parent's children look like the fresh nodes, and keeps every node that it can. */
export function patchChildren(parent, fresh) {
  const unused = new Map();
  for (const node of parent.childNodes) {
    (unused.get(identityOf(node)) ?? unused.set(identityOf(node), []).get(identityOf(node))).push(node);
  }
  const wanted = fresh.map((node) => patchNode(unused.get(identityOf(node))?.shift(), node));
  [...unused.values()].flat().forEach((node) => node.remove());
  let place = parent.firstChild;
  for (const node of wanted) {
    if (node === place || (node.parentNode === parent && node.contains(document.activeElement))) {
      // Moving a node would take the focus from it, so the others move around it.
      place = node.nextSibling;
    } else {
      parent.insertBefore(node, place);
    }
  }
}

function patchNode(old, fresh) {
  if (!old) {
    return fresh;
  }
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) {
      old.data = fresh.data;
    }
    return old;
  }
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (name === "style") {
      // The page's policy forbids the attribute, and allows the property.
      old.style.cssText = fresh.style.cssText;
    } else if (name !== "open" && old.getAttribute(name) !== fresh.getAttribute(name)) {
      fresh.hasAttribute(name) ? old.setAttribute(name, fresh.getAttribute(name)) : old.removeAttribute(name);
    }
  }
  if (old.type === "checkbox") {
    old.checked = fresh.checked;
  }
  const handlers = HANDLERS.get(fresh) ?? {};
  Object.keys({ ...HANDLERS.get(old), ...handlers }).forEach((type) => listen(old, type, handlers[type]));
  patchChildren(old, [...fresh.childNodes]);
  return old;
}

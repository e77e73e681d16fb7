// Builds elements. Text only ever goes in as text, since campaigns and ads are named by outsiders.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) {
      made.setAttribute(name, value);
    }
  }
  made.append(...children.filter((child) => child !== null));
  return made;
}

export function bar(share) {
  const fill = element('span', {});
  fill.style.width = `${share > 0 ? Math.max(0.8, 100 * share) : 0}%`;
  return element('span', { class: 'meter', 'aria-hidden': 'true' }, fill);
}

/** Replaces the content if it differs, and leaves the keyboard's focus on the link where it was. */
export function fill(parent, ...children) {
  const next = parent.cloneNode();
  next.append(...children.filter((child) => child !== null));
  if (next.isEqualNode(parent)) {
    return;
  }
  const focused = parent.contains(document.activeElement) ? document.activeElement.textContent : null;
  parent.replaceChildren(...next.childNodes);
  [...parent.querySelectorAll('a')].find((link) => link.textContent === focused)?.focus({ preventScroll: true });
}

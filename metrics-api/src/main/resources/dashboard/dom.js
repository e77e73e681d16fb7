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

/** Figures side by side, each under its title. The last is the one that matters. */
export const sums = (figures) => element('dl', { class: 'sums' },
  ...figures.map(([name, title, text]) => element('div', { class: name }, element('dt', {}, title), element('dd', {}, text))));

export const barList = (items) => element('ol', { class: 'bars' }, ...items.map(({ name, text, aside, share }) =>
  element('li', {}, element('span', {}, name), element('small', {}, aside), element('b', {}, text), bar(share))));

export const card = (title, ...children) => element('section', { class: 'card' }, element('h2', {}, title), element('div', { class: 'content' }, ...children));

/** A row of links, of which one is the current. Each choice is its text, its address, and whether it is that one. */
export const segments = (label, choices) => element('nav', { class: 'segments', 'aria-label': label },
  ...choices.map(([text, href, isCurrent]) => element('a', { href, 'aria-current': isCurrent ? 'true' : null }, text)));

/** What a link is known by when it is made anew. One whose text changes has a key. */
export const nameOf = (link) => link.dataset.key ?? link.textContent;

/** Replaces the content if it differs, and leaves the keyboard's focus on the link where it was. */
export function fill(parent, ...children) {
  const next = parent.cloneNode();
  next.append(...children.filter((child) => child !== null));
  if (next.isEqualNode(parent)) {
    return;
  }
  const focused = document.activeElement;
  const namesakes = () => [...parent.querySelectorAll('a, button')].filter((link) => nameOf(link) === nameOf(focused));
  const place = namesakes().indexOf(focused);
  parent.replaceChildren(...next.childNodes);
  namesakes()[place]?.focus({ preventScroll: true });
}

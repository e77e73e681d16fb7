// Where the reader was in each list, so that the way back leads there again.
import { byId, nameOf } from './dom.js';
import { linkAfresh } from './view.js';

const OF_THE_LIST = ['sort', 'rows', 'offset'];
const places = new Map();
let sought = null;

/** A view is the same one over another time, and in another order. */
function keyOf(address) {
  const query = new URLSearchParams(address);
  [...OF_THE_LIST, 'range', 'from', 'to', 'time_zone', 'counts'].forEach((name) => query.delete(name));
  query.sort();
  return query.toString();
}

export function leaveBy(link) {
  const query = new URLSearchParams(location.search);
  if (link.closest('#panels') && keyOf(link.search) !== keyOf(location.search)) {
    places.set(keyOf(location.search), { name: nameOf(link), top: scrollY, list: Object.fromEntries(OF_THE_LIST.map((name) => [name, query.get(name)])) });
  }
}

/** The address of that view, in the order in which it was left. */
export const linkBack = (parameters) => linkAfresh({ ...parameters, ...places.get(keyOf(linkAfresh(parameters)))?.list });

export function arrive(isReturn) {
  sought = isReturn ? places.get(keyOf(location.search)) : null;
}

/** Once all panels are there, and the page has its height. */
export function resume() {
  if (sought && !byId('panels').querySelector('[aria-busy="true"]')) {
    [...byId('panels').querySelectorAll('a')].find((link) => nameOf(link) === sought.name)?.focus({ preventScroll: true });
    scrollTo(0, sought.top);
    sought = null;
  }
}

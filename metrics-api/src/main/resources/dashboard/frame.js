// What surrounds every page: its tabs, its heading, the choice of time, and its filters.
import { DIMENSIONS, valueName } from './dimensions.js';
import { byId, element, fill, segments } from './dom.js';
import { linkAfresh, linkTo } from './view.js';

export function showFreshness(state, text) {
  byId('freshness').className = `pill ${state}`;
  byId('freshness').textContent = text;
}

export function showTabs(pages, current) {
  byId('home').href = linkAfresh({});
  fill(byId('pages'), ...pages.map((page) => element('a', { href: linkAfresh({ page: page.name }), 'aria-current': page === current ? 'page' : null }, page.tab)));
}

function showTime({ range, presets, zone }) {
  const [from, to] = [range.from, range.to].map((instant) => zone.wallTime(instant));
  fill(byId('ranges'), segments('Time range', [
    ...presets.map(({ name }) => [name, linkTo({ range: name, from: null, to: null }), name === range.name]),
    ['Custom', linkTo({ range: null, from, to }), range.name === 'Custom'],
  ]));
  byId('from').value = from;
  byId('to').value = to;
  byId('to').setCustomValidity('');
  const names = new Set(['UTC', Intl.DateTimeFormat().resolvedOptions().timeZone, ...Intl.supportedValuesOf('timeZone'), zone.name]);
  fill(byId('zone'), ...[...names].map((name) => element('option', { value: name }, name.replaceAll('_', ' '))));
  byId('zone').value = zone.name;
}

/** A page with a subtitle of its own has no range of time. */
export function showFrame(page, view, { title, back, chips = [], controls = [] }) {
  document.title = `${[...new Set([title, page.tab])].join(' · ')} · bidlake`;
  byId('title').textContent = title;
  fill(byId('trail'), back ? element('a', { href: back[1] }, `← ${back[0]}`) : null, element('span', {}, page.subtitle ?? view.range.title));
  byId('time').hidden = Boolean(page.subtitle);
  byId('custom').hidden = byId('time').hidden || view.range.name !== 'Custom';
  showTime(view);
  const filters = Object.entries(view.filters).map(([dimension, value]) => [dimension, `${DIMENSIONS[dimension]}: ${valueName(dimension, value)}`]);
  fill(byId('filters'), ...[...filters, ...chips].map(([name, text]) => element('a', { href: linkTo({ [name]: null }), 'aria-label': `Remove ${text}` }, `${text} ×`)));
  fill(byId('controls'), ...controls);
  byId('small-print').textContent = page.footer;
}

/** Calls `go` with the address that a link or a control leads to. */
export function onNavigation(go) {
  document.addEventListener('click', (event) => {
    const link = event.target.closest('a[href^="?"]');
    if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      go(link.href);
    }
  });
  byId('zone').addEventListener('change', () => go(linkTo({ time_zone: byId('zone').value })));
  byId('custom').addEventListener('input', () => byId('to').setCustomValidity(byId('from').value < byId('to').value ? '' : 'The end must be after the start.'));
  byId('custom').addEventListener('submit', (event) => {
    event.preventDefault();
    go(linkTo({ from: byId('from').value, to: byId('to').value }));
  });
}

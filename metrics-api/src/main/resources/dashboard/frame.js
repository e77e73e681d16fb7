// What surrounds every page: its tabs, its heading, the choice of time, and its filters.
import { DIMENSIONS, valueName } from './dimensions.js';
import { byId, element, fill, segments } from './dom.js';
import { leaveBy } from './places.js';
import { linkAfresh, linkTo } from './view.js';

/** Some browsers list these zones only by their old names. */
const RENAMED = ['Asia/Kolkata', 'Asia/Kathmandu', 'Asia/Ho_Chi_Minh', 'Asia/Yangon', 'Europe/Kyiv', 'America/Nuuk'];
const ZONES = [...new Set(['UTC', Intl.DateTimeFormat().resolvedOptions().timeZone, ...[...RENAMED, ...Intl.supportedValuesOf('timeZone')].sort()])];

const spaced = (zone) => zone.replaceAll('_', ' ');

export function showTabs(pages, current) {
  byId('home').href = linkAfresh({});
  fill(byId('pages'), ...pages.map((page) => element('a', { href: linkAfresh({ page: page.name }), 'aria-current': page === current ? 'page' : null }, page.tab)));
}

function showTime({ range, presets, zone, counts }) {
  const [from, to] = [range.from, range.to].map((instant) => zone.wallTime(instant));
  fill(byId('ranges'), segments('Time range', [
    ...presets.map(({ name }) => [name, linkTo({ range: name, from: null, to: null }), name === range.name]),
    ['Custom', linkTo({ range: null, from, to }), range.name === 'Custom'],
  ]));
  byId('from').value = from;
  byId('to').value = to;
  byId('to').setCustomValidity('');
  byId('zone').value = spaced(zone.name);
  fill(byId('counts'), segments('Count', [['Billable', linkTo({ counts: null }), counts === 'billable'], ['All events', linkTo({ counts: 'gross' }), counts === 'gross']]));
}

/** A page with a subtitle of its own has no range of time. */
export function showFrame(page, view, { title, back, chips = [], controls = [] }) {
  document.title = `${[...new Set([title, page.tab])].join(' · ')} · bidlake`;
  byId('title').textContent = title;
  fill(byId('trail'), back ? element('a', { id: 'back', href: back[1] }, `← ${back[0]}`) : null, element('span', {}, page.subtitle ?? view.range.title));
  byId('time').hidden = Boolean(page.subtitle);
  byId('custom').hidden = byId('time').hidden || view.range.name !== 'Custom';
  showTime(view);
  const filters = Object.entries(view.filters).map(([dimension, value]) => [dimension, `${DIMENSIONS[dimension]}: ${valueName(dimension, value)}`]);
  fill(byId('filters'), ...[...filters, ...chips].map(([name, text]) => element('a', { href: linkTo({ [name]: null }), 'aria-label': `Remove ${text}` }, `${text} ×`)));
  // Buttons that look alike may be for another month, so they are always replaced.
  byId('controls').querySelectorAll('button').forEach((button) => button.remove());
  fill(byId('controls'), ...controls);
  byId('small-print').textContent = page.footer(view);
}

/** Calls `go` with the address that a link or a control leads to, and whether that is the way back. */
export function onNavigation(go) {
  document.addEventListener('click', (event) => {
    const link = event.target.closest('a[href^="?"]');
    if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      leaveBy(link);
      go(link.href, link.id === 'back');
    }
  });
  fill(byId('zones'), ...ZONES.map((zone) => element('option', { value: spaced(zone) })));
  byId('zone').addEventListener('focus', () => byId('zone').select());
  byId('zone').addEventListener('change', () => {
    const typed = byId('zone').value.trim();
    const zone = ZONES.find((each) => `/${spaced(each)}`.toLowerCase().endsWith(`/${typed.toLowerCase()}`)) ?? typed;
    const range = byId('custom').hidden || !byId('custom').checkValidity() ? {} : { from: byId('from').value, to: byId('to').value };
    go(linkTo({ ...range, time_zone: zone }));
  });
  byId('custom').addEventListener('input', () => byId('to').setCustomValidity(byId('from').value < byId('to').value ? '' : 'The end must be after the start.'));
  byId('custom').addEventListener('submit', (event) => {
    event.preventDefault();
    go(linkTo({ from: byId('from').value, to: byId('to').value }));
  });
}

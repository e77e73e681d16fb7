// What is on the screen follows from the URL alone, so every view can be bookmarked and shared.
import { between, presetsFor, recent } from './range.js';
import { Zone } from './zone.js';

/** These stay as they are from page to page. */
const LASTING = ['range', 'from', 'to', 'time_zone', 'counts'];

/** The URL as that page reads it. What it cannot use is named in `problems`. */
export function readView(page) {
  const query = new URLSearchParams(location.search);
  const get = (name) => query.get(name) || null;
  const problems = [];
  const attempt = (read, problem) => {
    try {
      return read();
    } catch {
      problems.push(problem);
      return null;
    }
  };

  if ((get('page') ?? page.name) !== page.name) {
    problems.push(`There is no page “${get('page')}” for you, so this is ${page.tab}.`);
  }
  const zone = attempt(() => new Zone(get('time_zone') ?? 'UTC'), `There is no time zone “${get('time_zone')}”, so times are in UTC.`) ?? new Zone('UTC');
  const finest = page.finest ?? 'MINUTE';
  const presets = presetsFor(finest);
  const preset = (name) => presets.find((each) => each.name === name);
  const custom = (get('from') ?? get('to'))
    && attempt(() => between([get('from'), get('to')], zone, finest), 'The range in the address needs two real dates, the second later, such as from=2026-01-01&to=2026-02-01, so it is not used.');
  const range = custom ?? recent(preset(get('range')) ?? preset(page.usualRange ?? '24h'), zone, finest);
  if (!custom && get('range') && !preset(get('range'))) {
    problems.push(`This page has no range “${get('range')}”, so it shows ${range.title.toLowerCase()}.`);
  } else if (range.hasGrown) {
    problems.push('These figures are kept in longer periods, so the range has grown to whole ones.');
  }
  return {
    get,
    counts: get('counts') === 'gross' ? 'gross' : 'billable',
    /** The parameter if it is one of those, or else the first of them. */
    oneOf: (name, choices) => choices.find((choice) => choice === get(name)) ?? choices[0],
    problems,
    zone,
    presets,
    range,
    period: { from: new Date(range.from).toISOString(), to: new Date(range.to).toISOString(), time_zone: zone.name === 'UTC' ? null : zone.name },
    campaign: get('campaign_id'),
    filters: Object.fromEntries((page.filters ?? []).filter(get).map((name) => [name, get(name)])),
  };
}

function link(parameters, changes) {
  return `?${new URLSearchParams(Object.entries({ ...Object.fromEntries(parameters), ...changes }).filter(([, value]) => value !== null))}`;
}

/** The address of this view with those changes. Null removes a parameter. */
export const linkTo = (changes) => link(new URLSearchParams(location.search), changes);

/** The address of another view, over the same time. */
export const linkAfresh = (parameters) => link([...new URLSearchParams(location.search)].filter(([name]) => LASTING.includes(name)), parameters);

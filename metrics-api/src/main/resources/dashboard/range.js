// A range of time, in the whole periods that its charts show, so that every figure on a page covers the same time.
import { DAY, HOUR, MINUTE } from './zone.js';

export const LENGTHS = { MINUTE, HOUR, DAY };

const PRESETS = [
  { name: '1h', words: 'hour', length: HOUR },
  { name: '6h', words: '6 hours', length: 6 * HOUR },
  { name: '24h', words: '24 hours', length: DAY },
  { name: '7d', words: '7 days', length: 7 * DAY },
  { name: '30d', words: '30 days', length: 30 * DAY },
  { name: '90d', words: '90 days', length: 90 * DAY },
];

/** Those that have more than one period, on a page whose data are no finer than that. */
export const presetsFor = (finest) => PRESETS.filter(({ length }) => length > LENGTHS[finest]);

/** The start of that instant's period, or of one so many periods later. Hours are those of UTC, unless they are made of minutes. */
function startOf(instant, { granularity, asked }, zone, later = 0) {
  const shift = asked === 'MINUTE' ? zone.offset(instant) : 0;
  return granularity === 'DAY' ? zone.midnight(instant, later) : (Math.floor((instant + shift) / LENGTHS[granularity]) + later) * LENGTHS[granularity] - shift;
}

/** The charts' periods, and those to ask for: minutes, where the hours of UTC do not fit and the API has them. */
function periodsFor(granularity, fitsUtc, length, finest) {
  return { granularity, asked: granularity === 'HOUR' && !fitsUtc && length <= 7 * DAY ? finest : granularity };
}

export function recent({ name, words, length }, zone, finest) {
  const now = Date.now();
  const periods = periodsFor(length <= 6 * HOUR ? finest : length <= 7 * DAY ? 'HOUR' : 'DAY', zone.offset(now) % HOUR === 0, length, finest);
  const [from, to] = [1 - length / LENGTHS[periods.granularity], 1].map((later) => startOf(now, periods, zone, later));
  return { name, ...periods, from, to, title: `The last ${words}`, during: `in the last ${words}` };
}

function granularityFor(from, to, zone, finest) {
  const days = (to - from - HOUR) / DAY; // Less the hour that a change of the clocks may add.
  const isWholeDays = zone.isMidnight(from) && zone.isMidnight(to);
  const needsDays = days > 7 || (finest === 'HOUR' && from % HOUR !== 0);
  return to - from <= 6 * HOUR ? finest : days > 93 || (isWholeDays && needsDays) ? 'DAY' : 'HOUR';
}

/** Takes wall times or dates, and throws unless they make a range. */
export function between(ends, zone, finest) {
  const [start, end] = ends.map((text) => {
    const [, date, time = 'T00:00'] = text.match(/^(\d{4}-\d\d-\d\d)(T\d\d:\d\d)?$/);
    // Some browsers take 31 November for 1 December.
    return new Date(date).toISOString().startsWith(date) ? zone.instant(date + time) : NaN;
  });
  if (!(start < end)) {
    throw new RangeError('The range is empty');
  }
  const periods = periodsFor(granularityFor(start, end, zone, finest), start % HOUR === 0 && end % HOUR === 0, end - start, finest);
  const [from, to] = periods.asked === 'MINUTE' ? [start, end] : [startOf(start, periods, zone), startOf(end - 1, periods, zone, 1)];
  return { name: 'Custom', ...periods, from, to, hasGrown: from !== start || to !== end, title: zone.span(from, to), during: 'in this range' };
}

/** The start of the chart's period in which that instant lies. */
export const periodOf = (instant, range, zone) => Math.max(range.from, startOf(instant, range, zone));

export function periodStarts(range, zone) {
  const starts = [];
  for (let start = range.from; start < range.to; start = startOf(start, range, zone, 1)) {
    starts.push(start);
  }
  return starts;
}

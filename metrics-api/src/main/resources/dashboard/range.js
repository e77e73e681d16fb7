// A range of time, in the whole periods that its charts show, so that every figure on a page covers the same time.
import { DAY, HOUR, MINUTE } from './zone.js';

export const LENGTHS = { MINUTE, HOUR, DAY };

const PRESETS = [
  { name: '1h', words: 'hour', length: HOUR },
  { name: '6h', words: '6 hours', length: 6 * HOUR },
  { name: '24h', words: '24 hours', length: DAY },
  { name: '7d', words: '7 days', length: 7 * DAY },
  { name: '30d', words: '30 days', length: 30 * DAY },
];

/** Those that have more than one period, on a page whose data are no finer than that. */
export const presetsFor = (finest) => PRESETS.filter(({ length }) => length > LENGTHS[finest]);

/** The start of that instant's period, or of one so many periods later. */
function startOf(instant, granularity, zone, later = 0) {
  return granularity === 'DAY' ? zone.midnight(instant, later) : (Math.floor(instant / LENGTHS[granularity]) + later) * LENGTHS[granularity];
}

export function recent({ name, words, length }, zone, finest) {
  const granularity = length <= 6 * HOUR ? finest : length <= 7 * DAY ? 'HOUR' : 'DAY';
  const now = Date.now();
  const [from, to] = [1 - length / LENGTHS[granularity], 1].map((later) => startOf(now, granularity, zone, later));
  return { name, granularity, from, to, title: `The last ${words}`, during: `in the last ${words}` };
}

/** Prefers periods that fit both ends, since the range must grow to any others. */
function granularityFor(from, to, zone, finest) {
  const days = (to - from - HOUR) / DAY; // Less the hour that a change of the clocks may add.
  const isWholeHours = from % HOUR === 0 && to % HOUR === 0;
  if (to - from <= 6 * HOUR || (days <= 1 && !isWholeHours)) {
    return finest;
  }
  const isWholeDays = zone.isMidnight(from) && zone.isMidnight(to);
  return days > 93 || (isWholeDays && (days > 7 || !isWholeHours)) ? 'DAY' : 'HOUR';
}

/** Takes wall times or dates, and throws unless they make a range. */
export function between(ends, zone, finest) {
  const [start, end] = ends.map((text) => zone.instant(text.match(/^\d{4}-\d\d-\d\d(T\d\d:\d\d)?$/)[1] ? text : `${text}T00:00`));
  if (!(start < end)) {
    throw new RangeError('The range is empty');
  }
  const granularity = granularityFor(start, end, zone, finest);
  const [from, to] = [startOf(start, granularity, zone), startOf(end - 1, granularity, zone, 1)];
  return { name: 'Custom', granularity, from, to, title: zone.span(from, to), during: 'in this range' };
}

export function periodStarts({ from, to, granularity }, zone) {
  const starts = [];
  for (let start = from; start < to; start = startOf(start, granularity, zone, 1)) {
    starts.push(start);
  }
  return starts;
}

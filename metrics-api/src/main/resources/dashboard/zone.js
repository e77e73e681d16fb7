// Clocks and days in a time zone. A wall time is what its clocks show, as in 2026-01-31T18:00.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const CLOCK = { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' };
const DATE = { day: 'numeric', month: 'short' };

export class Zone {
  /** Throws if the browser does not know the name. */
  constructor(name) {
    const format = (options, locale = 'en-GB') => new Intl.DateTimeFormat(locale, { timeZone: name, ...options });
    // Browsers also take abbreviations, such as IST, which the API does not.
    this.name = /^[a-z0-9]+$/i.test(name) ? format({}).resolvedOptions().timeZone : name;
    this.clock = format(CLOCK).format;
    this.day = format(DATE).format;
    this.dates = format({ ...DATE, year: 'numeric' });
    this.times = format({ ...DATE, ...CLOCK, year: 'numeric' });
    // Swedish writes dates as ISO 8601 does.
    this.iso = format({ dateStyle: 'short', timeStyle: 'short' }, 'sv-SE');
  }

  wallTime(instant) {
    return this.iso.format(instant).replace(' ', 'T');
  }

  /** How far its clocks are ahead of UTC. */
  offset(instant) {
    return Date.parse(`${this.wallTime(instant)}Z`) - Math.floor(instant / MINUTE) * MINUTE;
  }

  /** As in the API, a time that occurs twice is the first, and one that the clocks skip comes after the gap. */
  instant(wallTime) {
    const shown = (instant) => Date.parse(`${this.wallTime(instant)}Z`);
    const wanted = Date.parse(`${wallTime}Z`);
    const candidates = [wanted - DAY, wanted + DAY].map((near) => wanted - this.offset(near));
    return candidates.find((instant) => shown(instant) === wanted) ?? candidates[0];
  }

  /** The start of that instant's day, or of one so many days later. */
  midnight(instant, days = 0) {
    const date = Date.parse(this.wallTime(instant).slice(0, 10)) + days * DAY;
    return this.instant(new Date(date).toISOString().slice(0, 16));
  }

  isMidnight(instant) {
    return this.midnight(instant) === instant;
  }

  /** Whole days are named up to the last, as people do. */
  span(from, to) {
    return this.isMidnight(from) && this.isMidnight(to) ? this.dates.formatRange(from, to - 1) : this.times.formatRange(from, to);
  }
}

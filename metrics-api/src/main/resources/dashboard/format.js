// Numbers and times for people. These are rounded; the API has the exact ones.

const using = (options) => {
  const format = new Intl.NumberFormat('en-US', options);
  return (value) => (value === null || value === undefined ? '–' : format.format(value));
};
const DOLLARS = { style: 'currency', currency: 'USD' };
const cents = using(DOLLARS);
const fractionsOfCents = using({ ...DOLLARS, maximumSignificantDigits: 2 });

export const count = using({});
export const shortCount = using({ notation: 'compact', maximumFractionDigits: 1 });
export const percent = using({ style: 'percent', minimumFractionDigits: 2 });
export const shortPercent = using({ style: 'percent', maximumSignificantDigits: 2 });
export const dollars = (value) => (value > 0 && value < 0.01 ? fractionsOfCents(value) : cents(value));
export const shortDollars = using({ ...DOLLARS, notation: 'compact', maximumSignificantDigits: 3 });

const inUtc = (options) => new Intl.DateTimeFormat('en-GB', { timeZone: 'UTC', ...options }).format;
export const clock = inUtc({ hour: '2-digit', minute: '2-digit' });
export const day = inUtc({ day: 'numeric', month: 'short' });

export const age = (seconds) => (seconds < 120 ? `${Math.round(seconds)} s` : `${Math.round(seconds / 60)} min`);

/** CONNECTED_TV as "Connected TV". */
export function words(name) {
  const lower = name.toLowerCase().replaceAll('_', ' ');
  return (lower.charAt(0).toUpperCase() + lower.slice(1)).replace(/\b(tv|ctr)\b/i, (short) => short.toUpperCase());
}

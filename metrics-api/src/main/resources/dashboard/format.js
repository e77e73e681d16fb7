// Numbers and names for people. All but a statement's amounts are rounded; the API has the exact ones.

const using = (options) => {
  const format = new Intl.NumberFormat('en-US', options);
  return (value) => (value === null || value === undefined ? '–' : format.format(value));
};
const DOLLARS = { style: 'currency', currency: 'USD' };
const cents = using(DOLLARS);
const wholeDollars = using({ ...DOLLARS, maximumFractionDigits: 0 });
const fractionsOfCents = using({ ...DOLLARS, maximumSignificantDigits: 2 });

export const count = using({});
export const shortCount = using({ notation: 'compact', maximumFractionDigits: 1 });
export const percent = using({ style: 'percent', minimumFractionDigits: 2 });
export const shortPercent = using({ style: 'percent', maximumSignificantDigits: 2 });
export const dollars = (value) => (Math.abs(value) >= 10_000 ? wholeDollars : value && Math.abs(value) < 0.01 ? fractionsOfCents : cents)(value);
export const shortDollars = using({ ...DOLLARS, notation: 'compact', maximumSignificantDigits: 3 });
export const change = using({ style: 'percent', signDisplay: 'exceptZero', maximumSignificantDigits: 3 });

/** Browsers give some currencies fewer places than the books do, and must not round a bill. */
export const amount = (value, { currency }) => using({ style: 'currency', currency, maximumFractionDigits: 4, signDisplay: 'negative' })(value);

export const deduction = (value, row) => amount(-value, row);

export const exact = using({ maximumFractionDigits: 6 });
export const unitPrice = using({ minimumFractionDigits: 2, maximumFractionDigits: 9 });

export const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;
export const unpriced = (sums) => (sums.unpriced > 0 ? ` · ${count(sums.unpriced)} unpriced` : '');

/** 2026-01 as "January 2026". */
export const month = (period) => new Date(`${period}-01`).toLocaleDateString('en-GB', { timeZone: 'UTC', month: 'long', year: 'numeric' });

export function age(seconds) {
  const [length, unit] = [[86_400, 'days'], [3_600, 'h'], [60, 'min']].find(([each]) => seconds >= 2 * each) ?? [1, 's'];
  return `${Math.round(seconds / length)} ${unit}`;
}

/** CONNECTED_TV as "Connected TV". */
export function words(name) {
  const lower = name.toLowerCase().replaceAll('_', ' ');
  return (lower.charAt(0).toUpperCase() + lower.slice(1)).replace(/\b(tv|ctr)\b/i, (short) => short.toUpperCase());
}

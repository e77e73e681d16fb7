// What is on the screen follows from the URL alone, so every view can be bookmarked and shared.

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

export const RANGES = new Map([
  ['1h', { words: 'hour', granularity: 'MINUTE', step: MINUTE, steps: 60 }],
  ['6h', { words: '6 hours', granularity: 'MINUTE', step: MINUTE, steps: 360 }],
  ['24h', { words: '24 hours', granularity: 'HOUR', step: HOUR, steps: 24 }],
  ['7d', { words: '7 days', granularity: 'HOUR', step: HOUR, steps: 168 }],
  ['30d', { words: '30 days', granularity: 'DAY', step: DAY, steps: 30 }],
]);

export const DIMENSIONS = new Map([['ad_id', 'Ad'], ['device_type', 'Device'], ['country', 'Country']]);

export function currentView() {
  const query = new URLSearchParams(location.search);
  const rangeName = RANGES.has(query.get('range')) ? query.get('range') : '24h';
  const range = RANGES.get(rangeName);
  const to = (Math.floor(Date.now() / range.step) + 1) * range.step;
  const from = to - range.steps * range.step;
  return {
    rangeName,
    range,
    from,
    period: { from: new Date(from).toISOString(), to: new Date(to).toISOString() },
    campaign: query.get('campaign_id') || null,
    sort: ['impressions', 'clicks', 'ctr'].find((metric) => metric === query.get('sort')) ?? 'spend',
    showsAll: query.get('rows') === 'all',
    filters: Object.fromEntries([...DIMENSIONS.keys()].filter((name) => query.get(name)).map((name) => [name, query.get(name)])),
  };
}

/** The address of this view with those changes. Null removes a parameter. */
export function linkTo(changes) {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) {
      query.delete(name);
    } else {
      query.set(name, value);
    }
  }
  return `?${query}`;
}

/** A campaign's view, or the overview for null, in the same range. */
export function linkToCampaign(campaign) {
  return linkTo({ campaign_id: campaign, rows: null, ...Object.fromEntries([...DIMENSIONS.keys()].map((name) => [name, null])) });
}

// The cards below the charts. Each says what it asks of the API, and how it shows the answer.
import { bar, element } from './dom.js';
import * as format from './format.js';
import { DIMENSIONS, linkTo, linkToCampaign } from './view.js';

const TOP = 10;
const MOST = 500;
const COLUMNS = [['impressions', 'Impr.', format.count], ['clicks', 'Clicks', format.count], ['ctr', 'CTR', format.percent], ['spend', 'Spend', format.dollars]];

function ranking(view, heading, rows, rowCount, nameOf) {
  const highest = Math.max(...rows.map((row) => row[view.sort] ?? 0));
  const table = element('table', {},
    element('thead', {}, element('tr', {},
      element('th', { scope: 'col' }, heading),
      ...COLUMNS.map(([metric, title]) => element('th', { scope: 'col', 'aria-sort': metric === view.sort ? 'descending' : null },
        element('a', { href: linkTo({ sort: metric }) }, title))))),
    element('tbody', {}, ...rows.map((row) => element('tr', {},
      element('th', { scope: 'row' }, ...nameOf(row), bar(row[view.sort] / highest)),
      ...COLUMNS.map(([metric, , show]) => element('td', {}, show(row[metric])))))));
  const more = view.showsAll
    ? element('a', { class: 'more', href: linkTo({ rows: null }) }, `Show the top ${TOP}`)
    : element('a', { class: 'more', href: linkTo({ rows: 'all' }) }, rowCount > MOST ? `Show the top ${MOST}` : `Show all ${rowCount}`);
  return [table, rowCount > TOP ? more : null];
}

const barList = (items) => element('ol', { class: 'bars' }, ...items.map(({ name, value, aside, share }) =>
  element('li', {}, element('span', {}, name), element('small', {}, aside), element('b', {}, format.count(value)), bar(share))));

const campaigns = (view) => ({
  id: 'campaigns',
  title: 'Top campaigns',
  request: ['campaigns', { ...view.period, sort: view.sort, limit: view.showsAll ? MOST : TOP }],
  empty: `No campaign has had an event in the last ${view.range.words}. For some traffic, run ./bidlake generate.`,
  show: ({ data, total }) => ranking(view, 'Campaign', data, total, (row) => [
    element('a', { href: linkToCampaign(row.campaign_id) }, row.campaign_id),
    element('small', {}, row.advertiser_id ?? ''),
  ]),
});

const funnel = (view) => ({
  id: 'funnel',
  title: 'Funnel',
  request: ['funnel', view.period],
  isCostly: true,
  isEmpty: (data) => data.every((stage) => stage.events === 0),
  empty: `No traffic in the last ${view.range.words}.`,
  show: ({ data }) => [barList(data.map(({ stage, events }, index) => ({
    name: format.words(stage),
    value: events,
    aside: data[index - 1]?.events > 0 ? `${format.shortPercent(events / data[index - 1].events)} of ${data[index - 1].stage}` : '',
    share: events / Math.max(...data.map((each) => each.events)),
  })))],
});

const rejects = (view) => ({
  id: 'rejects',
  title: 'Rejects by reason',
  request: ['data-quality', view.period],
  isCostly: true,
  isEmpty: (data) => data.every((row) => row.outcome === 'ACCEPTED'),
  empty: `No message was rejected in the last ${view.range.words}.`,
  show: ({ data }) => {
    const messages = data.reduce((sum, row) => sum + row.messages, 0);
    const reasons = new Map();
    data.filter((row) => row.outcome !== 'ACCEPTED').forEach((row) => reasons.set(row.outcome, (reasons.get(row.outcome) ?? 0) + row.messages));
    return [barList([...reasons].sort((left, right) => right[1] - left[1]).map(([reason, value]) => ({
      name: format.words(reason),
      value,
      aside: `${format.shortPercent(value / messages)} of messages`,
      share: value / Math.max(...reasons.values()),
    })))];
  },
});

const breakdown = (view, [dimension, heading]) => ({
  id: `by-${dimension}`,
  title: `By ${heading.toLowerCase()}`,
  request: ['metrics', { ...view.period, ...view.filters, campaign_id: view.campaign, granularity: 'TOTAL', group_by: dimension }],
  empty: `No events in the last ${view.range.words}.`,
  show: ({ data }) => {
    const rows = data.toSorted((left, right) => right[view.sort] - left[view.sort]).slice(0, view.showsAll ? MOST : TOP);
    return ranking(view, heading, rows, data.length, ({ [dimension]: value }) => [value === null
      ? element('i', {}, 'Unknown')
      : element('a', { href: linkTo({ [dimension]: value }) }, dimension === 'device_type' ? format.words(value) : value)]);
  },
});

export const panelsOf = (view) => (view.campaign ? [...DIMENSIONS].map((dimension) => breakdown(view, dimension)) : [campaigns(view), funnel(view), rejects(view)]);

export function alertBanner(alerts) {
  if (alerts.length === 0) {
    return [];
  }
  const shown = alerts.toSorted((left, right) => left.severity.localeCompare(right.severity)).slice(0, 3);
  return [element('ul', { class: `banner ${shown[0].severity}` },
    ...shown.map((alert) => element('li', {},
      element('b', {}, format.words(alert.alert_type)),
      element('a', { href: linkToCampaign(alert.campaign_id) }, alert.campaign_id),
      element('span', {}, alert.message),
      element('time', { datetime: alert.window_start }, format.clock(Date.parse(alert.window_start))))),
    alerts.length > shown.length ? element('li', {}, `And ${alerts.length - shown.length} more in the last hour.`) : null)];
}

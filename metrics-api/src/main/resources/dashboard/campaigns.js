// The page of all campaigns, and of one.
import { SPEND, ratio } from './charts.js';
import { DIMENSIONS, valueLink } from './dimensions.js';
import { barList, element } from './dom.js';
import * as format from './format.js';
import { openMonths } from './month.js';
import { linkBack } from './places.js';
import { SPEND_COLUMN, ranking, topOf } from './tables.js';
import { linkAfresh, linkTo } from './view.js';

const BREAKDOWNS = ['ad_id', 'device_type', 'country'];
const COLUMNS = [['impressions', 'Impr.', format.count], ['clicks', 'Clicks', format.count], ['ctr', 'CTR', format.percent], SPEND_COLUMN];
const SUMMED = ['impressions', 'clicks', 'conversions', 'spend', 'revenue', 'unpriced'];

const FIGURES = [
  {
    id: 'impressions', title: 'Impressions', kind: 'count',
    of: (sums) => sums.impressions,
    note: (sums) => `${format.dollars(ratio(1000 * sums.spend, sums.impressions))} CPM`,
  },
  {
    id: 'clicks', title: 'Clicks', kind: 'count',
    of: (sums) => sums.clicks,
    note: (sums) => `${format.dollars(ratio(sums.spend, sums.clicks))} CPC`,
  },
  {
    id: 'ctr', title: 'CTR', kind: 'rate',
    of: (sums) => ratio(sums.clicks, sums.impressions),
    note: (sums) => format.counted(sums.conversions, 'conversion'),
  },
  { ...SPEND, note: (sums) => `${format.dollars(sums.revenue)} revenue${format.unpriced(sums)}` },
];

const FIGURES_WITHOUT_COST = [
  ...FIGURES.slice(0, -1).map((figure) => ({ ...figure, note: () => '' })),
  { id: 'conversions', title: 'Conversions', kind: 'count', of: (sums) => sums.conversions, note: (sums) => `${format.dollars(sums.revenue)} revenue` },
];

const isShared = (row, rows) => rows.some((other) => other.campaign_id === row.campaign_id && ![null, row.advertiser_id].includes(other.advertiser_id));

/** Each campaign leads to that page, or to this one for null. */
export const campaignList = (view, title, page) => ({
  id: 'campaigns',
  title,
  request: ['campaigns', { ...view.period, ...view.filters, counts: view.counts, ...topOf(view, COLUMNS) }],
  empty: `No campaign has had an event ${view.range.during}.`,
  show: (answer) => ranking(view, 'Campaign', COLUMNS, answer, (row) => [
    element('a', { href: linkAfresh({ page, campaign_id: row.campaign_id, advertiser_id: view.filters.advertiser_id ?? (isShared(row, answer.data) ? row.advertiser_id : null) }) }, row.campaign_id),
    element('small', {}, row.advertiser_id ?? ''),
  ]),
});

const funnel = (view) => ({
  id: 'funnel',
  title: 'Funnel of all events',
  request: ['funnel', view.period],
  isCostly: true,
  isEmpty: (data) => data.every((stage) => stage.events === 0),
  empty: `No traffic ${view.range.during}.`,
  show: ({ data }) => [barList(data.map(({ stage, events }, index) => ({
    name: format.words(stage),
    text: format.count(events),
    aside: data[index - 1]?.events > 0 ? `${format.shortPercent(events / data[index - 1].events)} of ${data[index - 1].stage}` : '',
    share: events / Math.max(...data.map((each) => each.events)),
  })))],
});

/** Each stage, and the one that it is a share of. Those that a campaign may never have are left out while it has none. */
const STAGES = [
  ['impressions', 'Impressions'], ['viewable_impressions', 'Viewable', 'impressions', 'optional'],
  ['video_starts', 'Video starts', 'impressions', 'optional'], ['video_completes', 'Completed views', 'video_starts', 'optional'],
  ['clicks', 'Clicks', 'impressions'], ['conversions', 'Conversions'],
];

/** Requests and bids have none of a page's filters, so this one starts with the impressions. */
const delivery = (view) => ({
  id: 'funnel',
  title: 'Funnel',
  request: ['metrics', { ...view.period, ...view.filters, campaign_id: view.campaign, counts: view.counts, granularity: 'TOTAL', metrics: STAGES.map(([metric]) => metric) }],
  empty: `No events ${view.range.during}.`,
  show: ({ data: [sums] }) => [barList(STAGES.filter(([metric, , , isOptional]) => !isOptional || sums[metric] > 0).map(([metric, name, base]) => ({
    name,
    text: format.count(sums[metric]),
    aside: sums[base] > 0 ? `${format.shortPercent(sums[metric] / sums[base])} of ${base.replace('video_', '')}` : metric === 'conversions' ? 'billable or not' : '',
    share: sums[metric] / Math.max(...STAGES.map(([each]) => sums[each])),
  })))],
});

const rejects = (view) => ({
  id: 'rejects',
  title: 'Rejects by reason',
  request: ['data-quality', view.period],
  isCostly: true,
  isEmpty: (data) => data.every((row) => row.outcome === 'ACCEPTED'),
  empty: `No message was rejected ${view.range.during}.`,
  show: ({ data }) => {
    const messages = data.reduce((sum, row) => sum + row.messages, 0);
    const reasons = new Map();
    data.filter((row) => row.outcome !== 'ACCEPTED').forEach((row) => reasons.set(row.outcome, (reasons.get(row.outcome) ?? 0) + row.messages));
    return [barList([...reasons].sort((left, right) => right[1] - left[1]).map(([reason, value]) => ({
      name: format.words(reason),
      text: format.count(value),
      aside: `${format.shortPercent(value / messages)} of messages`,
      share: value / Math.max(...reasons.values()),
    })))];
  },
});

const breakdown = (view, dimension) => ({
  id: `by-${dimension}`,
  title: `By ${DIMENSIONS[dimension].toLowerCase()}`,
  request: ['metrics', {
    ...view.period, ...view.filters, campaign_id: view.campaign, counts: view.counts, granularity: 'TOTAL', group_by: dimension, metrics: COLUMNS.map(([metric]) => metric),
  }],
  empty: `No events ${view.range.during}.`,
  show: ({ data }) => [
    ...ranking(view, DIMENSIONS[dimension], COLUMNS, { data, total: data.length }, ({ [dimension]: value }) => [valueLink(dimension, value, linkTo({ [dimension]: value }))]),
    dimension === 'ad_id' ? element('a', { class: 'more', href: linkTo({ page: 'experiment', ad_id: null }) }, 'Compare the ads') : null,
  ],
});

function overview(view, caller) {
  const list = campaignList(view, 'Top campaigns', null);
  const isWhole = Object.keys(view.filters).length === 0;
  return {
    title: 'All campaigns',
    layout: 'overview',
    lead: isWhole ? openMonths(caller) : [],
    panels: isWhole && caller.party_type === null
      ? [{ ...list, empty: `${list.empty} For some traffic, run ./bidlake generate.` }, funnel(view), rejects(view)]
      : [list, delivery(view)],
  };
}

const oneCampaign = (view) => ({
  title: view.campaign,
  back: ['All campaigns', linkBack({})],
  layout: 'breakdowns',
  panels: [...BREAKDOWNS.map((dimension) => breakdown(view, dimension)), delivery(view)],
});

export const campaigns = {
  name: null,
  tab: 'Campaigns',
  parties: ['ADVERTISER'],
  filters: ['advertiser_id', ...BREAKDOWNS],
  // The API renews an answer every 3 s, and this finds each soon.
  pause: 1_000,
  hasAlerts: true,
  footer: (view) => `${view.seesCost ? 'Spend is what the media cost, in US dollars. ' : ''}Conversions and revenue count all events. What is owed is under Statements.`,
  content: (view, caller) => ({
    ...(view.campaign ? oneCampaign(view) : overview(view, caller)),
    series: {
      figures: view.seesCost ? FIGURES : FIGURES_WITHOUT_COST,
      summed: SUMMED,
      request: ['metrics', { ...view.period, ...view.filters, campaign_id: view.campaign, counts: view.counts, granularity: view.range.asked, metrics: SUMMED }],
    },
  }),
};

// The page of what publishers offered, and what became of it.
import { SPEND, ratio } from './charts.js';
import { DIMENSIONS, valueLink } from './dimensions.js';
import { element, segments } from './dom.js';
import * as format from './format.js';
import { openMonths } from './month.js';
import { SPEND_COLUMN, ranking, topOf } from './tables.js';
import { linkTo } from './view.js';

const GROUPS = ['publisher_id', 'site_domain', 'app_bundle', 'media_type', 'bidder_id', 'deal_id', 'country'];
const SUMMED = ['offered_imps', 'bids', 'impressions', 'unpriced', 'spend'];
const STALE_SECONDS = 2 * 3_600;

/** An offer is made to no bidder in particular, so a bidder has only the others. */
const OFFER_COLUMNS = [['offered_imps', 'Offered', format.count], ['fill_rate', 'Fill rate', format.percent]];
const BID_COLUMNS = [
  ['bids', 'Bids', format.count], ['win_rate', 'Win rate', format.percent], ['impressions', 'Impr.', format.count], ['ecpm', 'eCPM', format.dollars], SPEND_COLUMN,
];

const winRate = (sums) => ratio(sums.impressions, sums.bids);

const OFFERED = { id: 'offered', title: 'Offered', kind: 'count', of: (sums) => sums.offered_imps, note: (sums) => format.counted(sums.bids, 'bid') };
const FILL_RATE = { id: 'fill-rate', title: 'Fill rate', kind: 'rate', of: (sums) => ratio(sums.impressions, sums.offered_imps), note: () => 'Impressions per offer' };
const BIDS = { id: 'bids', title: 'Bids', kind: 'count', of: (sums) => sums.bids, note: () => 'Of this bidder' };
const WIN_RATE = { id: 'win-rate', title: 'Win rate', kind: 'rate', of: winRate, note: () => 'Impressions per bid' };
const IMPRESSIONS = { id: 'impressions', title: 'Impressions', kind: 'count', of: (sums) => sums.impressions, note: (sums) => `${format.percent(winRate(sums))} of bids` };
const SPENT = { ...SPEND, title: 'Advertisers’ spend', note: (sums) => `${format.dollars(ratio(1000 * sums.spend, sums.impressions))} eCPM${format.unpriced(sums)}` };

const isUnsettled = (answer) => answer.freshness_seconds === null;

function breakdown(view, by) {
  const columns = by === 'bidder_id' || view.filters.bidder_id ? BID_COLUMNS : [...OFFER_COLUMNS, ...BID_COLUMNS];
  // A row leads on to the next split that can still tell something: a site has no apps.
  const next = GROUPS.find((group) => GROUPS.indexOf(group) > GROUPS.indexOf(by) && group !== 'app_bundle' && !view.filters[group]) ?? by;
  return {
    id: 'supply',
    title: `By ${DIMENSIONS[by].toLowerCase()}`,
    request: ['supply', { ...view.period, ...view.filters, counts: view.counts, group_by: by, ...topOf(view, columns) }],
    empty: `Nothing was offered or sold ${view.range.during}, as of the last settlement.`,
    show: (answer) => [
      ...ranking(view, DIMENSIONS[by], columns, answer, ({ [by]: value }) => [valueLink(by, value, linkTo({ [by]: value, by: next }))]),
      ['media_type', 'deal_id'].includes(by) ? element('p', { class: 'note' }, 'An offer counts in each row that it was open to, so the offers may add up to more than their total.') : null,
    ],
  };
}

export const supply = {
  name: 'supply',
  tab: 'Supply',
  parties: ['PUBLISHER'],
  filters: GROUPS,
  finest: 'HOUR',
  pause: 30_000,
  footer: (view) => `${view.seesCost ? 'Spend is what advertisers’ media cost, in US dollars. ' : ''}What is earned is under Statements.`,
  freshness: (answer) => (isUnsettled(answer) ? ['stale', 'Not settled yet'] : [answer.freshness_seconds > STALE_SECONDS ? 'stale' : '', `Settled ${format.age(answer.freshness_seconds)} ago`]),
  unavailable: (answer) => (isUnsettled(answer) ? 'There are no supply figures until the first settlement has run.' : null),
  content(view, caller) {
    const groups = GROUPS.filter((group) => caller.party_type === null || group !== 'publisher_id');
    const by = view.oneOf('by', groups);
    return {
      title: caller.party_id ?? 'Supply',
      lead: caller.party_type !== null && Object.keys(view.filters).length === 0 ? openMonths(caller) : [],
      series: {
        figures: [...(view.filters.bidder_id ? [BIDS, IMPRESSIONS, WIN_RATE] : [OFFERED, IMPRESSIONS, FILL_RATE]), ...(view.seesCost ? [SPENT] : [])],
        summed: SUMMED,
        request: ['supply', { ...view.period, ...view.filters, counts: view.counts, granularity: view.range.asked }],
      },
      controls: [segments('Split by', groups.map((group) => [DIMENSIONS[group], linkTo({ by: group }), group === by]))],
      panels: [breakdown(view, by)],
    };
  },
};

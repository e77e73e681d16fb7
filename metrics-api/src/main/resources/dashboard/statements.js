// The page of the books: who owes or is owed what, and the lines of one statement.
import { card, element, sums } from './dom.js';
import { downloads } from './downloads.js';
import * as format from './format.js';
import { linkBack } from './places.js';
import { table } from './tables.js';
import { linkAfresh, linkTo } from './view.js';

const PAGE = 200;
const PARTIES = { ADVERTISER: { name: 'Advertiser', one: 'Owes', all: 'Advertisers owe' }, PUBLISHER: { name: 'Publisher', one: 'Is owed', all: 'Publishers are owed' } };
const SUMS = [
  ['gross', 'Gross', format.amount], ['unbillable', 'Not billed', format.deduction], ['adjustments', 'Adjustments', format.amount], ['total', 'Total', format.amount],
];
/** A draft does not know of adjustments yet. */
const sumsOf = (status) => SUMS.filter(([field]) => status !== 'draft' || field !== 'adjustments');
const LINE_COLUMNS = [
  ['impressions', 'Impr.', format.count], ['clicks', 'Clicks', format.count], ['conversions', 'Conv.', format.count],
  ['quantity', 'Quantity', format.exact], ['unit_price', 'Unit price', format.unitPrice], ['amount', 'Amount', format.amount],
];
/** None speaks of bids, whose prices are the operator's own. */
const REASONS = {
  TEST: 'Tests',
  AUDIT: 'Ad quality checks',
  BOT: 'Bots',
  NO_IMPRESSION: 'Views of impressions that were not billed',
  REPEATED: 'Counted more than once',
  ABOVE_BID: 'Reported with faulty data',
  EXPIRED: 'Shown too late',
  VOIDED: 'Withdrawn after review',
};

const linkToStatements = (parameters) => linkAfresh({ page: 'statements', ...parameters });

const totalsTable = (heading, totals, textOf, status = null) => table(heading, sumsOf(status), totals, (total) => [
  element('a', { href: linkToStatements({ period: total.period, party_type: total.party_type, party_id: total.party_id, status }) }, textOf(total)),
  element('small', {}, total.currency),
]);

/** A panel that shows a page of its rows at a time. */
function paged(view, { request: [route, parameters], show, ...panel }) {
  const offset = Math.max(0, parseInt(view.get('offset'), 10) || 0);
  const turn = (text, to) => element('a', { class: 'more', 'data-key': 'turn', href: linkTo({ offset: to || null }) }, text);
  return {
    ...panel,
    request: [route, { ...parameters, limit: PAGE, offset }],
    show: (answer) => [...show(answer), answer.total > PAGE ? element('p', { id: 'pager' },
      offset + PAGE < answer.total ? turn('Next', offset + PAGE) : null,
      offset > 0 ? turn('Previous', Math.max(0, offset - PAGE)) : null,
      element('small', {}, `${format.count(offset + 1)} to ${format.count(offset + answer.data.length)} of ${format.count(answer.total)}`)) : null],
  };
}

const months = () => ({
  title: 'Statements',
  panels: [{
    id: 'statements',
    request: ['statements', { detail: 'months' }],
    empty: 'There are no statements yet. ./bidlake close writes them once a month is over.',
    show: ({ data }) => [card('Closed months', table('Month', [['advertisers', 'Advertisers', format.count], ['publishers', 'Publishers', format.count]], data,
      ({ period }) => [element('a', { href: linkToStatements({ period }) }, format.month(period))]))],
  }],
});

const everyParty = (view, period) => ({
  title: format.month(period),
  back: ['Statements', linkBack({ page: 'statements' })],
  controls: downloads({ period }),
  panels: [paged(view, {
    id: 'statements',
    request: ['statements', { period, detail: 'totals' }],
    empty: 'This month has no statement.',
    show: ({ data }) => [element('div', { class: 'parties' }, ...Object.entries(PARTIES).flatMap(([type, { name, all }]) => {
      const rows = data.filter((total) => total.party_type === type);
      return rows.length > 0 ? [card(all, totalsTable(name, rows, (total) => total.party_id))] : [];
    }))],
  })],
});

const own = () => ({
  title: 'Statements',
  panels: [{
    id: 'drafts',
    request: ['statements', { detail: 'totals', status: 'draft' }],
    isEmpty: () => false,
    show: ({ data }) => (data.length > 0 ? [card('So far, as a draft', totalsTable('Open month', data, (total) => format.month(total.period), 'draft'))] : []),
  }, {
    id: 'statements',
    request: ['statements', { detail: 'totals' }],
    empty: 'You have no statement yet. One appears when a month with your traffic is closed.',
    show: ({ data }) => [card('Closed months', totalsTable('Month', data, (total) => format.month(total.period)))],
  }],
});

/** A party that changed its currency in the month has a statement in each. */
const summary = (total, status) => card(`${PARTIES[total.party_type].one} for ${format.month(total.period)}, in ${total.currency}`,
  sums(sumsOf(status).map(([field, title, show]) => [field, title, show(total[field], total)])));

const reasons = ({ data }) => (data.length === 0 ? [] : [
  card('Not billed', table('Reason', [['unbillable', 'Deducted', format.deduction]], data, ({ reason }) => [REASONS[reason] ?? format.words(reason)])),
]);

function lineCards({ data }) {
  const [charges, adjustments] = ['CHARGE', 'ADJUSTMENT'].map((kind) => data.filter((line) => line.kind === kind));
  const nameOf = (line) => [
    line.campaign_id ?? element('i', {}, line.party_type === 'PUBLISHER' || line.impressions + line.clicks + line.conversions === 0 ? 'All campaigns' : 'No campaign'),
    line.item === 'MEDIA' ? '' : element('small', {}, line.note ?? format.words(line.item)),
  ];
  return [
    charges.length > 0 ? card('Billed', table('Campaign', LINE_COLUMNS, charges, nameOf)) : null,
    adjustments.length > 0 ? card('Adjustments to earlier months', table('Campaign', [['for_period', 'For', format.month], ...LINE_COLUMNS], adjustments, nameOf)) : null,
  ];
}

function statement(view, caller) {
  const which = { period: view.get('period'), party_type: view.oneOf('party_type', Object.keys(PARTIES)), party_id: view.get('party_id'), status: view.get('status') };
  const isOfAll = caller.party_type === null;
  return {
    title: which.status === 'draft' ? `${which.party_id}, draft` : which.party_id,
    back: [isOfAll ? format.month(which.period) : 'Statements', linkBack({ page: 'statements', period: isOfAll ? which.period : null })],
    controls: which.status === 'draft' ? [] : downloads(which),
    panels: [
      { id: 'summary', request: ['statements', { ...which, detail: 'totals' }], empty: `There is no such statement for ${which.period}.`, show: ({ data }) => data.map((total) => summary(total, which.status)) },
      paged(view, { id: 'lines', request: ['statements', which], isEmpty: () => false, show: lineCards }),
      { id: 'reasons', request: ['statements', { ...which, detail: 'reasons' }], isEmpty: () => false, show: reasons },
    ],
  };
}

export const statements = {
  name: 'statements',
  tab: 'Statements',
  parties: Object.keys(PARTIES),
  subtitle: 'By month',
  pause: 60_000,
  footer: () => 'Each amount is by its party’s terms and in its currency, before tax. A closed month never changes: what is learnt later is an adjustment in the next, which its draft does not have yet.',
  freshness: () => ['', ''],
  content(view, caller) {
    const period = view.get('period');
    if (period && view.get('party_id')) {
      return statement(view, caller);
    }
    return caller.party_type !== null ? own() : period ? everyParty(view, period) : months();
  },
};

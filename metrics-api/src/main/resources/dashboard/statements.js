// The page of the books: who owes or is owed what, and the lines of one statement.
import { card, element, segments } from './dom.js';
import * as format from './format.js';
import { table } from './tables.js';
import { linkAfresh } from './view.js';

const PARTIES = { ADVERTISER: { name: 'Advertiser', one: 'Owes', all: 'Advertisers owe' }, PUBLISHER: { name: 'Publisher', one: 'Is owed', all: 'Publishers are owed' } };
const deduction = (value, row) => format.amount(-value, row);
const SUMS = [
  ['gross', 'Gross', format.amount], ['unbillable', 'Unbillable', deduction], ['net', 'Net', format.amount], ['adjustments', 'Adjustments', format.amount], ['total', 'Total', format.amount],
];
const LINE_COLUMNS = [
  ['impressions', 'Impr.', format.count], ['clicks', 'Clicks', format.count], ['conversions', 'Conv.', format.count],
  ['quantity', 'Quantity', format.exact], ['unit_price', 'Unit price', format.unitPrice], ['unbillable', 'Unbillable', format.amount], ['amount', 'Amount', format.amount],
];

const linkToStatements = (parameters) => linkAfresh({ page: 'statements', ...parameters });

const totalsTable = (heading, totals, textOf, status = null) => table(heading, SUMS, totals, (total) => [
  element('a', { href: linkToStatements({ period: total.period, party_type: total.party_type, party_id: total.party_id, status }) }, textOf(total)),
  element('small', {}, total.currency),
]);

function everyParty(view, totals) {
  const periods = [...new Set(totals.map(({ period }) => period))];
  const period = view.get('period') ?? periods[0];
  const byName = (left, right) => left.party_id.localeCompare(right.party_id, 'en', { numeric: true });
  const cards = Object.entries(PARTIES).flatMap(([type, { name, all }]) => {
    const rows = totals.filter((total) => total.period === period && total.party_type === type).sort(byName);
    return rows.length > 0 ? [card(all, totalsTable(name, rows, (total) => total.party_id))] : [];
  });
  return [
    segments('Month', periods.map((each) => [format.month(each), linkToStatements({ period: each }), each === period])),
    cards.length > 0 ? element('div', { class: 'parties' }, ...cards) : element('p', { class: 'empty' }, `There is no statement for ${period}.`),
  ];
}

const DRAFTS = {
  id: 'drafts',
  request: ['statements', { detail: 'totals', status: 'draft' }],
  isEmpty: () => false,
  show: ({ data }) => (data.length > 0 ? [card('So far, as a draft', totalsTable('Open month', data, (total) => format.month(total.period), 'draft'))] : []),
};

const list = (view, caller) => ({
  title: 'Statements',
  panels: [...(caller.party_type === null ? [] : [DRAFTS]), {
    id: 'statements',
    request: ['statements', { detail: 'totals' }],
    empty: caller.party_type === null ? 'There are no statements yet. ./bidlake close writes them once a month is over.' : 'You have no statement yet. One appears when a month with your traffic is closed.',
    show: ({ data }) => (caller.party_type === null ? everyParty(view, data) : [card(caller.party_id, totalsTable('Month', data, (total) => format.month(total.period)))]),
  }],
});

/** A party that changed its currency in the month has a statement in each. */
const summary = (total) => card(`${PARTIES[total.party_type].one} for ${format.month(total.period)}, in ${total.currency}`,
  element('dl', { class: 'sums' }, ...SUMS.map(([field, title, show]) => element('div', { class: field }, element('dt', {}, title), element('dd', {}, show(total[field], total))))));

function lineCards({ data }) {
  const [charges, adjustments] = ['CHARGE', 'ADJUSTMENT'].map((kind) => data.filter((line) => line.kind === kind));
  const nameOf = (line) => [
    line.campaign_id ?? element('i', {}, line.party_type === 'PUBLISHER' || line.impressions + line.clicks + line.conversions === 0 ? 'All campaigns' : 'No campaign'),
    line.item === 'MEDIA' ? '' : element('small', {}, line.note ?? format.words(line.item)),
  ];
  return [
    charges.length > 0 ? card('Charges', table('Campaign', LINE_COLUMNS, charges, nameOf)) : null,
    adjustments.length > 0 ? card('Adjustments to earlier months', table('Campaign', [['for_period', 'For', format.month], ...LINE_COLUMNS], adjustments, nameOf)) : null,
  ];
}

function statement(view) {
  const which = { period: view.get('period'), party_type: view.oneOf('party_type', Object.keys(PARTIES)), party_id: view.get('party_id'), status: view.get('status') };
  return {
    title: which.status === 'draft' ? `${which.party_id}, draft` : which.party_id,
    back: ['Statements', linkToStatements({ period: which.period })],
    panels: [
      { id: 'summary', request: ['statements', { ...which, detail: 'totals' }], empty: `There is no such statement for ${which.period}.`, show: ({ data }) => data.map(summary) },
      { id: 'lines', request: ['statements', which], isEmpty: () => false, show: lineCards },
    ],
  };
}

export const statements = {
  name: 'statements',
  tab: 'Statements',
  parties: Object.keys(PARTIES),
  subtitle: 'By month',
  pause: 60_000,
  footer: 'Each amount is in its party’s currency. A closed month never changes: what is learnt later is an adjustment in the next.',
  freshness: () => ['', ''],
  content: (view, caller) => (view.get('party_id') && view.get('period') ? statement(view) : list(view, caller)),
};

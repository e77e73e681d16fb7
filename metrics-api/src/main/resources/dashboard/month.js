// The panels on a caller's first page that say where the open months stand, in its own money.
import { barList, card, element, sums } from './dom.js';
import * as format from './format.js';
import { linkAfresh } from './view.js';

const MOST_CAPS = 5;
const RENEWED = 'It is worked out about once an hour.';

const draft = ({ party_type: type, party_id: id }) => ({
  id: 'so-far',
  title: type === 'ADVERTISER' ? 'You owe so far' : 'You have earned so far',
  request: ['statements', { detail: 'totals', status: 'draft', limit: 4 }],
  isCostly: true,
  empty: `Nothing yet. ${RENEWED}`,
  show: ({ data }) => [
    sums(data.toReversed().map((row) => [
      '',
      element('a', { href: linkAfresh({ page: 'statements', period: row.period, party_type: type, party_id: id, status: 'draft' }) }, format.month(row.period)),
      format.amount(row.total, row),
    ])),
    element('p', { class: 'note' }, `A draft by your terms, without tax or adjustments to closed months. ${RENEWED}`),
  ],
});

const caps = {
  id: 'caps',
  request: ['caps', {}],
  isCostly: true,
  isEmpty: () => false,
  show: ({ data }) => (data.length === 0 ? [] : [card(data.length > MOST_CAPS ? 'The fullest caps' : 'Caps', barList(data.slice(0, MOST_CAPS).map((row) => ({
    name: `${row.campaign_id ?? 'All campaigns'}, ${row.clause === 'MONTHLY_CAP' ? 'this month' : 'in all'}`,
    aside: `${format.amount(row.used, row)} of ${format.amount(row.cap, row)}`,
    text: row.used < row.cap ? `${format.amount(row.cap - row.used, row)} left` : 'Reached',
    share: row.used < row.cap ? row.used / row.cap : 1,
  }))))]),
};

/** So that the three figures add up as they are shown. */
const inCents = (dollars) => (Math.abs(dollars) < 1 ? dollars : Math.round(dollars * 100) / 100);

const margins = {
  id: 'margins',
  request: ['margins', { group_by: 'period' }],
  isCostly: true,
  isEmpty: () => false,
  show: ({ data: [month] }) => (month ? [card(format.month(month.period),
    sums([['charges', 'Charges', format.dollars(month.charges)], ['cost', 'Cost', format.dollars(inCents(month.charges) - inCents(month.margin))], ['margin', 'Margin', format.dollars(month.margin)]]),
    element('p', { class: 'note' }, `Cost is what publishers are owed, and the spend that has no publisher. As of ${format.age((Date.now() - Date.parse(month.as_of)) / 1000)} ago.`))] : []),
};

const closing = {
  id: 'closing',
  request: ['closing', {}],
  isCostly: true,
  isEmpty: () => false,
  show: ({ period, as_of: asOf, data }) => (period ? [card(`Before ${format.month(period)} can close`,
    data.length > 0 ? element('ul', { class: 'obstacles' }, ...data.map(({ obstacle }) => element('li', { title: obstacle }, element('span', {}, obstacle)))) : null,
    element('p', { class: 'note' }, data.length > 0 ? '' : asOf ? 'Nothing in its events stands in the way. ' : 'Upkeep has yet to look at it. ', `./bidlake close ${period} --dry-run checks everything.`))] : []),
};

export const openMonths = (caller) => (caller.party_type === null ? [margins, closing] : [draft(caller), caps]);

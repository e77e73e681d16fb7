// Tables of figures. A column is the name of a field, its heading, and how to show it.
import { bar, element } from './dom.js';
import * as format from './format.js';
import { linkTo } from './view.js';

const TOP = 10;
const MOST = 500;

export const SPEND_COLUMN = ['spend', 'Spend', format.dollars];

/** Those of the columns that the caller is given figures for. */
const visible = (view, columns) => columns.filter(([field]) => view.seesCost || !['spend', 'ecpm'].includes(field));

export function table(heading, columns, rows, nameOf, sort = null) {
  return element('table', { class: `${columns.length > 4 ? 'wide' : 'narrow'}${sort ? ' sorted' : ''}` },
    element('thead', {}, element('tr', {},
      element('th', { scope: 'col' }, heading),
      ...columns.map(([field, title]) => element('th', { scope: 'col', 'aria-sort': field === sort ? 'descending' : null },
        sort ? element('a', { href: linkTo({ sort: field }) }, title) : title)))),
    element('tbody', {}, ...rows.map((row) => element('tr', {},
      element('th', { scope: 'row' }, ...nameOf(row)),
      ...columns.map(([field, title, show]) => element('td', { class: field, 'data-title': title }, show(row[field], row)))))));
}

/** The order and the number of rows that the view asks for. */
export const topOf = (view, columns) => ({
  sort: view.oneOf('sort', [view.seesCost ? 'spend' : 'impressions', ...visible(view, columns).map(([field]) => field)]),
  limit: view.get('rows') === 'all' ? MOST : TOP,
});

/** The highest rows of `total`, with bars, and links to sort them and to see more. */
export function ranking(view, heading, columns, { data, total }, nameOf) {
  const { sort, limit } = topOf(view, columns);
  const rows = data.toSorted((left, right) => right[sort] - left[sort]).slice(0, limit);
  const more = limit === MOST
    ? element('a', { class: 'more', 'data-key': 'more', href: linkTo({ rows: null }) }, `Show the top ${TOP}`)
    : element('a', { class: 'more', 'data-key': 'more', href: linkTo({ rows: 'all' }) }, total > MOST ? `Show the top ${MOST}` : `Show all ${total}`);
  return [table(heading, visible(view, columns), rows, (row) => [...nameOf(row), bar(row[sort] / rows[0][sort])], sort), total > TOP ? more : null];
}

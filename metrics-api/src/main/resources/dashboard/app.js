// Shows the page that the URL names, and keeps it up to date while the tab is visible.
import { alertBanner, alertsRequest } from './alerts.js';
import { forgetToken, get, hasToken, useToken } from './api.js';
import { campaigns } from './campaigns.js';
import { newCharts, showSeries } from './charts.js';
import { byId, card, element, fill } from './dom.js';
import { experiment } from './experiment.js';
import { onNavigation, showFrame, showTabs } from './frame.js';
import { liveness, showFreshness } from './freshness.js';
import { arrive, resume } from './places.js';
import { LENGTHS } from './range.js';
import { statements } from './statements.js';
import { supply } from './supply.js';
import './theme.js';
import { linkTo, readView } from './view.js';
import { DAY } from './zone.js';

/** A page's `content` gives its heading, the `series` of its charts, its `panels`, and those that `lead`. Each of those says what to ask of the API. */
const PAGES = [campaigns, supply, experiment, statements];
const RETRY_PAUSE = 4_000;
const LONG_PAUSE = 13_000;

/** Goes up with each change of view, which ends the loops of the one before. */
let visit = 0;
let caller = null;
const viewOf = (page) => ({ ...readView(page), seesCost: caller.sees_cost });
/** What the charts and the panels on the screen are about. */
const subjects = {};

const wait = (millis) => new Promise((resolve) => setTimeout(resolve, millis));
const banner = (severity, ...text) => element('p', { class: `banner ${severity}` }, ...text);

/** Asks again and again, each time for the range as it is then, and less often if the answer is slow. */
async function follow(pause, feedNow, fail) {
  const own = visit;
  while (own === visit) {
    const start = Date.now();
    let rest;
    try {
      const { request, instead = (error) => Promise.reject(error), show } = feedNow();
      const answer = await get(...request).catch(instead);
      rest = Math.max(pause, Math.min(2 * (Date.now() - start), RETRY_PAUSE));
      if (own === visit) {
        show(answer);
      }
    } catch (error) {
      rest = isRefusal(error) ? LONG_PAUSE : RETRY_PAUSE;
      if (own === visit) {
        (error.status === 401 ? askForToken : fail)(error);
      }
    }
    await wait(rest);
    while (document.hidden) {
      await wait(500);
    }
  }
}

/** Asking again will not help. */
const isRefusal = (error) => [400, 403, 404].includes(error.status);

function askForToken() {
  visit++;
  caller = null;
  byId('sign-in').hidden = false;
  byId('sign-in-problem').hidden = !hasToken();
  byId('sign-out').hidden = true;
  showTabs([], null);
  showFreshness('', '');
  byId('token').focus();
}

function showAnswered(page, answer) {
  fill(byId('outage'));
  showFreshness(...(page.freshness ?? liveness)(answer), page.pause);
}

function showFailed(error) {
  byId('charts').ariaBusy = 'false';
  fill(byId('outage'), isRefusal(error)
    ? banner('WARNING', element('b', {}, 'This view cannot be shown: '), `${error.message}.`)
    : banner('CRITICAL', element('b', {}, `${error.message}. `), 'The figures here may be out of date. The page keeps trying.'));
  showFreshness('down', isRefusal(error) ? '' : 'No answer');
}

const mixedBanner = (advertisers) => banner('WARNING', `These figures add up the campaigns of ${advertisers.length} advertisers who use this id. Choose one:`,
  ...advertisers.flatMap((id) => [' ', element('a', { href: linkTo({ advertiser_id: id }) }, id)]));

function showNotices(view, { data: rows = [], advertiser_ids: advertisers } = {}) {
  const coarser = rows.find((row) => LENGTHS[row.resolution] > LENGTHS[view.range.asked]);
  const rolledUp = coarser ? [`Older figures are kept only by the ${coarser.resolution.toLowerCase()} in UTC, so some points cover more time, and the totals may reach beyond the range.`] : [];
  fill(byId('notices'), ...[...view.problems, ...rolledUp].map((text) => banner('WARNING', text)), advertisers ? mixedBanner(advertisers) : null);
}

function followSeries(page) {
  const { range } = viewOf(page);
  const isBulky = range.asked === 'MINUTE' && range.to - range.from > DAY;
  const pause = isBulky ? LONG_PAUSE : page.pause;
  follow(pause, () => {
    const view = viewOf(page);
    const { request, summed } = page.content(view, caller).series;
    const show = (answer) => {
      showAnswered({ ...page, pause }, answer);
      showNotices(view, answer);
      byId('charts').ariaBusy = 'false';
      if (!page.unavailable?.(answer)) {
        showSeries(view, summed, answer);
      }
    };
    return { request, show };
  }, showFailed);
}

/** The request that `speaks` for a page does so in the bar and the banner. */
function followPanel(page, { id, title, isCostly }, speaks) {
  const holder = byId(id);
  const put = (...content) => {
    holder.ariaBusy = 'false';
    fill(title ? holder.lastChild : holder, ...content);
    resume();
  };
  follow(isCostly ? LONG_PAUSE : page.pause, () => {
    const { panels, lead = [] } = page.content(viewOf(page), caller);
    const panel = [...lead, ...panels].find((each) => each.id === id);
    const show = (answer) => {
      if (speaks) {
        showAnswered(page, answer);
        showNotices(viewOf(page), { advertiser_ids: answer.advertiser_ids });
      }
      const isEmpty = panel.isEmpty?.(answer.data) ?? answer.data.length === 0;
      put(...(isEmpty ? [element('p', { class: 'empty' }, page.unavailable?.(answer) ?? panel.empty)] : panel.show(answer)));
    };
    return { ...panel, show };
  }, (error) => {
    if (speaks) {
      showFailed(error);
    }
    put(element('p', { class: 'empty' }, 'Not available', element('small', { class: 'cause' }, `${error.message}.`)));
  });
}

function followAlerts(view) {
  follow(
    LONG_PAUSE,
    () => ({ request: alertsRequest(view), show: ({ data }) => fill(byId('alerts'), alertBanner(data, view.zone)) }),
    (error) => fill(byId('alerts'), banner('WARNING cause', `Alerts cannot be shown: ${error.message}.`)));
}

/** Whether the URL has changed for that part in more than those parameters. If not, it keeps what it shows, and the keyboard its place. */
function hasNewSubject(part, ...unimportant) {
  const before = subjects[part];
  subjects[part] = `${JSON.stringify(caller)}${linkTo(Object.fromEntries(unimportant.map((name) => [name, null])))}`;
  return subjects[part] !== before;
}

const holderOf = ({ id, title }) => Object.assign(title ? card(title) : element('div', { class: 'cards' }), { id, ariaBusy: 'true' });

function showPage() {
  const pages = PAGES.filter(({ parties }) => caller.party_type === null || parties.includes(caller.party_type));
  const wanted = new URLSearchParams(location.search).get('page');
  const page = pages.find(({ name }) => name === wanted) ?? pages[0];
  const view = viewOf(page);
  const content = page.content(view, caller);
  const { series, panels, lead = [], layout = '' } = content;
  showTabs(pages, page);
  showFrame(page, view, content);
  showNotices(view);

  if (hasNewSubject('charts', 'sort', 'rows', 'by')) {
    newCharts(series?.figures ?? [], view);
    byId('charts').ariaBusy = String(Boolean(series));
    showFreshness('', '');
    fill(byId('outage'));
    fill(byId('alerts'));
  }
  if (hasNewSubject('panels', 'sort', 'rows', 'offset')) {
    byId('panels').className = `panels ${layout}`;
    byId('panels').replaceChildren(...panels.map(holderOf));
    byId('lead').replaceChildren(...lead.map(holderOf));
  }

  if (series) {
    followSeries(page);
  }
  panels.forEach((panel, index) => followPanel(page, panel, !series && index === 0));
  lead.forEach((panel) => followPanel(page, panel, false));
  if (page.hasAlerts) {
    followAlerts(view);
  }
}

function open() {
  visit++;
  if (caller) {
    showPage();
    return;
  }
  const show = (answer) => {
    caller = answer;
    byId('sign-in').hidden = true;
    byId('sign-out').hidden = !hasToken();
    open();
  };
  follow(RETRY_PAUSE, () => ({ request: ['caller', {}], show }), (error) => {
    byId('sign-in').hidden = true;
    showFailed(error);
  });
}

byId('sign-in').addEventListener('submit', (event) => {
  event.preventDefault();
  useToken(byId('token').value);
  event.target.reset();
  open();
});

byId('sign-out').addEventListener('click', () => {
  forgetToken();
  location.assign(location.pathname);
});

onNavigation((address, isReturn) => {
  history.pushState(null, '', address);
  arrive(isReturn);
  open();
  if (document.activeElement === document.body) {
    byId('title').focus();
  }
});
addEventListener('popstate', () => {
  arrive(true);
  open();
});

open();

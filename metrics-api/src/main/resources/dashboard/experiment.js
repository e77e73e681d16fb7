// The page that holds a campaign's ads, or its ad groups, against one of them.
import { get } from './api.js';
import { campaignList } from './campaigns.js';
import { DIMENSIONS, valueLink } from './dimensions.js';
import { card, element, segments } from './dom.js';
import * as format from './format.js';
import { linkBack } from './places.js';
import { linkTo } from './view.js';

/** The first choice of each is its default. */
const SETTINGS = {
  by: ['Compare', { ad_id: 'Ads', ad_group_id: 'Ad groups' }],
  confidence: ['Confidence', { 0.95: '95%', 0.99: '99%' }],
};

const RATES = [
  { field: 'ctr', title: 'Click-through rate', hits: 'clicks', tries: 'impressions' },
  { field: 'conversion_rate', title: 'Conversion rate', hits: 'conversions', tries: 'clicks' },
];

const VERDICTS = {
  BASELINE: 'Baseline',
  HIGHER: '▲ Better',
  LOWER: '▼ Worse',
  NOT_SIGNIFICANT: 'No clear difference',
  TOO_LITTLE_DATA: 'Too little data',
  NOT_A_RATE: 'Cannot be judged',
};

function conclusion([baseline, ...others], { field, hits, tries }) {
  const judged = (verdict) => others.filter((row) => row[`${field}_verdict`] === verdict).map((row) => row.variant);
  const names = (variants) => (variants.length > 3 ? `${variants.length} others` : new Intl.ListFormat('en-GB').format(variants));
  const say = (verdict, one, many, rest) => (judged(verdict).length > 0 ? `${names(judged(verdict))} ${judged(verdict).length === 1 ? one : many} ${rest}.` : null);
  if (others.length === 0) {
    return [`There is nothing to compare ${baseline.variant} with.`];
  }
  if (judged('TOO_LITTLE_DATA').length === others.length) {
    return ['There is too little data to tell.', `It takes more ${hits}: choose a longer range, or come back later.`];
  }
  const better = others.filter((row) => row[`${field}_verdict`] === 'HIGHER').sort((left, right) => right[field] - left[field]);
  const leader = better[0] ?? (judged('LOWER').length === others.length ? baseline : null);
  return [
    leader ? `${leader.variant} leads.` : 'There is no clear leader.',
    say('HIGHER', 'does', 'do', `better than ${baseline.variant}`),
    say('LOWER', 'does', 'do', `worse than ${baseline.variant}`),
    say('NOT_SIGNIFICANT', 'shows', 'show', `no clear difference from ${baseline.variant}`),
    say('TOO_LITTLE_DATA', 'has', 'have', 'too little data to tell'),
    say('NOT_A_RATE', 'cannot', 'cannot', `be judged, since there are more ${hits} than ${tries} on one side`),
  ].filter((sentence) => sentence !== null);
}

/** Draws a rate and its interval over the baseline's, on a scale from zero to `top`. */
function interval(row, baseline, field, top) {
  const mark = (name, low, high) => {
    if (low === null || high === null) {
      return null;
    }
    const drawn = element('span', { class: name });
    Object.assign(drawn.style, { left: `${100 * low / top}%`, width: `${100 * (high - low) / top}%` });
    return drawn;
  };
  const ends = (of) => [of[`${field}_low`], of[`${field}_high`]];
  return element('div', { class: 'interval', 'aria-hidden': 'true' },
    mark('band', ...ends(baseline)), mark('whisker', ...ends(row)), row[`${field}_low`] === null ? null : mark('dot', row[field], row[field]));
}

function rateCard({ by, data }, rate) {
  const { field, title, hits, tries } = rate;
  const highest = Math.max(0.001, ...data.map((row) => row[`${field}_high`]));
  const step = 10 ** Math.floor(Math.log10(highest));
  const top = Math.ceil(highest / step) * step;
  const [lead, ...rest] = conclusion(data, rate);
  const cell = (name, main, aside) => element('div', { class: name }, main, element('small', {}, aside));
  const variant = (row) => {
    const verdict = row[`${field}_verdict`];
    const likely = (name, show) => (row[`${name}_low`] === null ? '' : `likely ${show(row[`${name}_low`])} to ${show(row[`${name}_high`])}`);
    // A lift from a handful of events would be read as a finding.
    const hasLift = ['HIGHER', 'LOWER', 'NOT_SIGNIFICANT'].includes(verdict);
    return element('li', { class: verdict },
      cell('name', valueLink(by, row.variant, linkTo({ baseline: row.variant })), `${format.counted(row[hits], hits.slice(0, -1))} of ${format.counted(row[tries], tries.slice(0, -1))}`),
      cell('rate', format.percent(row[field]), likely(field, format.percent)),
      interval(row, data[0], field, top),
      hasLift ? cell('lift', format.change(row[`${field}_lift`]), likely(`${field}_lift`, format.change)) : null,
      element('b', { class: 'verdict' }, VERDICTS[verdict]));
  };
  return card(title,
    element('p', { id: `${field}-conclusion`, class: 'conclusion' }, element('b', {}, lead), ` ${rest.join(' ')}`),
    element('ol', { id: `${field}-variants`, class: 'variants' },
      element('li', { class: 'legend', 'aria-hidden': 'true' },
        element('span', { class: 'name' }, DIMENSIONS[by]),
        element('span', { class: 'rate' }, 'Rate'),
        element('span', { class: 'scale' }, ...[0, top / 2, top].map((value) => element('span', {}, format.shortPercent(value)))),
        element('span', { class: 'lift' }, 'Against the baseline')),
      ...data.map(variant)));
}

function comparison(view) {
  const chosen = Object.fromEntries(Object.entries(SETTINGS).map(([name, [, choices]]) => [name, view.oneOf(name, Object.keys(choices))]));
  const baseline = view.get('baseline');
  const setting = ([name, [label, choices]]) => element('div', { class: 'setting' }, element('small', {}, label),
    segments(label, Object.entries(choices).map(([value, text]) => [text, linkTo({ [name]: value, baseline: name === 'by' ? null : baseline }), value === chosen[name]])));
  const ask = (against) => [`campaigns/${encodeURIComponent(view.campaign)}/compare`, { ...view.period, ...view.filters, ...chosen, counts: view.counts, baseline: against }];
  return {
    title: view.campaign,
    back: ['Other campaigns', linkBack({ page: 'experiment' })],
    chips: baseline ? [['baseline', `Baseline: ${baseline}`]] : [],
    controls: Object.entries(SETTINGS).map(setting),
    panels: [{
      id: 'comparison',
      request: ask(baseline),
      instead: (error) => (error.parameter === 'baseline' ? get(...ask(null)) : Promise.reject(error)),
      empty: `No ${DIMENSIONS[chosen.by].toLowerCase()} of this campaign has had an event ${view.range.during}.`,
      show: (answer) => [
        baseline && baseline !== answer.baseline ? element('p', { class: 'banner WARNING' }, `${baseline} has had no event ${view.range.during}, so the baseline is ${answer.baseline}.`) : null,
        ...RATES.map((rate) => rateCard(answer, rate)),
        element('p', { class: 'note' }, `A dot is the measured rate, and its line is where the true rate likely lies, at ${format.shortPercent(answer.confidence)} confidence. `
          + 'The shaded band is the baseline’s line; choose a name to make it the baseline. '
          + 'A verdict allows for the number of variants, so it may be unclear where a lift’s range alone looks clear. '
          + 'It is fair only if people were split at random, and the range was fixed before you looked.'),
      ],
    }],
  };
}

export const experiment = {
  name: 'experiment',
  tab: 'Experiment',
  parties: ['ADVERTISER'],
  filters: ['advertiser_id', 'ad_group_id', 'device_type', 'country'],
  usualRange: '30d',
  pause: 13_000,
  footer: () => '',
  content: (view) => (view.campaign ? comparison(view) : { title: 'Experiment', panels: [campaignList(view, 'Choose a campaign, to see which of its ads does best', 'experiment')] }),
};

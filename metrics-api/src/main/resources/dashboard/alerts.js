// The banner with the last hour's alerts, the gravest first.
import { element } from './dom.js';
import * as format from './format.js';
import { linkAfresh } from './view.js';
import { HOUR } from './zone.js';

const MOST = 3;
const LIMIT = 1000;

export const alertsRequest = ({ campaign }) => ['alerts', { campaign_id: campaign, from: new Date(Date.now() - HOUR).toISOString(), limit: LIMIT }];

export function alertBanner(alerts, zone) {
  if (alerts.length === 0) {
    return null;
  }
  const shown = alerts.toSorted((left, right) => left.severity.localeCompare(right.severity)).slice(0, MOST);
  return element('ul', { class: `banner alerts ${shown[0].severity}` },
    ...shown.map((alert) => element('li', { class: alert.severity },
      element('b', {}, `${format.words(alert.severity)}: ${format.words(alert.alert_type)}`),
      element('a', { href: linkAfresh({ campaign_id: alert.campaign_id }) }, alert.campaign_id),
      element('span', {}, alert.message, alert.advertiser_id === null ? '' : ` (${alert.advertiser_id})`),
      element('time', { datetime: alert.window_start }, zone.clock(Date.parse(alert.window_start))))),
    alerts.length > MOST ? element('li', {}, element('small', {}, `And ${alerts.length - MOST}${alerts.length === LIMIT ? ' or' : ''} more in the last hour.`)) : null);
}

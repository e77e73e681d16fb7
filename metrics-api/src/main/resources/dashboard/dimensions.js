// What figures can be split and filtered by, in people's words.
import { element } from './dom.js';
import * as format from './format.js';
import { linkTo } from './view.js';

export const DIMENSIONS = {
  advertiser_id: 'Advertiser',
  ad_id: 'Ad',
  ad_group_id: 'Ad group',
  device_type: 'Device',
  country: 'Country',
  publisher_id: 'Publisher',
  site_domain: 'Site',
  app_bundle: 'App',
  media_type: 'Media type',
  bidder_id: 'Bidder',
  deal_id: 'Deal',
};

const ABSENT = { site_domain: ['No site: see the apps', 'app_bundle'], app_bundle: ['No app: see the sites', 'site_domain'], deal_id: ['No deal'] };

export const valueName = (dimension, value) => (dimension.endsWith('_type') ? format.words(value) : value);

/** The API has no filter for the rows that lack a value, so those get no link. But what is on no site is in apps, and the other way round. */
export function valueLink(dimension, value, href) {
  if (value !== null && value !== '') {
    return element('a', { href }, valueName(dimension, value));
  }
  const [text, by] = ABSENT[dimension] ?? ['Unknown'];
  return by ? element('a', { href: linkTo({ by }) }, text) : element('i', {}, text);
}

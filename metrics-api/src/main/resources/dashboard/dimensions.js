// What figures can be split and filtered by, in people's words.
import { element } from './dom.js';
import * as format from './format.js';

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

const ABSENT = { site_domain: 'No site', app_bundle: 'No app', deal_id: 'No deal' };

export const valueName = (dimension, value) => (dimension.endsWith('_type') ? format.words(value) : value);

/** The API has no filter for the rows that lack a value, so those get no link. */
export const valueLink = (dimension, value, href) => (value === null || value === ''
  ? element('i', {}, ABSENT[dimension] ?? 'Unknown')
  : element('a', { href, title: value }, valueName(dimension, value)));

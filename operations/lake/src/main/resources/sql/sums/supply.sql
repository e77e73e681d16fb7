-- Each offer, bid and notice counts in the hour in which it happened. Tests are left out.
WITH requests AS (
  -- For the bids of each hour. Where several requests share an id, a bid takes what they agree on.
  SELECT request_id, hour, bool_or(is_test) AS is_test, map_agg(imp_id, media_type) AS media_types,
    if(count(publisher_id) = count(*), min(publisher_id)) = max(publisher_id) AS one_publisher, max(publisher_id) AS publisher_id,
    if(count(site_domain) = count(*), min(site_domain)) = max(site_domain) AS one_domain, max(site_domain) AS site_domain,
    if(count(app_bundle) = count(*), min(app_bundle)) = max(app_bundle) AS one_bundle, max(app_bundle) AS app_bundle,
    if(count(device_geo_country) = count(*), min(device_geo_country)) = max(device_geo_country) AS one_country,
    max(device_geo_country) AS country
  FROM db.all_bid_requests
  CROSS JOIN UNNEST(array_distinct(ARRAY[
    date_trunc('hour', date_add('minute', -:margin, event_timestamp)),
    date_trunc('hour', date_add('minute', :margin, event_timestamp))])) AS near (hour)
  WHERE (:near_hours) AND imp_id IS NOT NULL
  GROUP BY 1, 2),
clicks AS (
  -- A conversion has no columns for these, so its cost goes by its click's.
  SELECT click_id, event_timestamp AS click_timestamp, max(site_domain) AS site_domain, max(app_bundle) AS app_bundle,
    max(media_type) AS media_type, max(bidder_id) AS bidder_id, max(deal_id) AS deal_id
  FROM db.all_clicks
  WHERE :converting_hours
  GROUP BY 1, 2),
events (time, publisher_id, site_domain, app_bundle, country, media_type, bidder_id, deal_id,
    offered_media_types, offered_deal_ids, kind, spend_usd, unbillable_reason) AS (
  SELECT event_timestamp, publisher_id, site_domain, app_bundle, device_geo_country, media_type, NULL, NULL, media_types,
    array_sort(array_distinct(coalesce(imp_deal_ids, ARRAY[]) || if(is_private_auction, ARRAY[], ARRAY[CAST(NULL AS varchar)]))),
    'offer', NULL, NULL
  FROM db.all_bid_requests
  WHERE (:in_hours) AND NOT is_test
  UNION ALL
  SELECT event_timestamp, if(one_publisher, publisher_id), if(one_domain, site_domain), if(one_bundle, app_bundle),
    if(one_country, country),
    coalesce(media_type, if(cardinality(media_types) = 1, map_values(media_types)[1], element_at(media_types, imp_id))),
    bidder_id, deal_id, NULL, NULL, 'bid', NULL, NULL
  FROM db.all_bid_responses bids
  LEFT JOIN requests ON requests.request_id = bids.request_id AND hour = date_trunc('hour', event_timestamp)
  WHERE (:in_hours) AND NOT coalesce(is_test, false)
  UNION ALL
  SELECT event_timestamp, publisher_id, site_domain, app_bundle, device_geo_country, media_type, bidder_id, deal_id,
    NULL, NULL, 'impression', spend_usd, unbillable_reason
  FROM db.all_impressions
  WHERE (:in_hours) AND NOT is_test
  UNION ALL
  SELECT event_timestamp, publisher_id, site_domain, app_bundle, device_geo_country, media_type, bidder_id, deal_id,
    NULL, NULL, 'click', spend_usd, unbillable_reason
  FROM db.all_clicks
  WHERE (:in_hours) AND NOT is_test AND spend_usd <> 0
  UNION ALL
  SELECT event_timestamp, publisher_id, site_domain, app_bundle, device_geo_country, media_type, bidder_id, deal_id,
    NULL, NULL, 'conversion', spend_usd, unbillable_reason
  FROM db.all_conversions
  LEFT JOIN clicks USING (click_id, click_timestamp)
  WHERE (:in_hours) AND NOT is_test AND spend_usd <> 0)
SELECT date_trunc('hour', time) AS hour, publisher_id, site_domain, app_bundle, country, media_type, bidder_id, deal_id,
  offered_media_types, offered_deal_ids,
  count_if(kind = 'offer') AS offered_imps,
  count_if(kind = 'bid') AS bids,
  count_if(kind = 'impression') AS impressions,
  count_if(kind = 'impression' AND spend_usd IS NULL) AS unpriced,
  coalesce(sum(spend_usd), 0) AS spend_usd,
  coalesce(sum(if(unbillable_reason IS NULL, spend_usd)), 0) AS billable_spend_usd,
  count_if(kind = 'impression' AND unbillable_reason IS NULL) AS billable_impressions
FROM events
GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9, 10

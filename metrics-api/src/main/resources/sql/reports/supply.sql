-- An imp may offer several media types and deals. Where those are asked about, it counts under each. No bidder has offers.
SELECT hour, publisher_id, site_domain, app_bundle, country, bidder_id, media.type AS media_type, deal.id AS deal_id,
  offered_imps, bids, :impressions AS impressions, unpriced, :spend AS spend_usd, billable_spend_usd
FROM db.supply_hours
CROSS JOIN UNNEST(if(:by_media_type AND cardinality(offered_media_types) > 0, offered_media_types, ARRAY[media_type])) AS media (type)
CROSS JOIN UNNEST(if(:by_deal AND cardinality(offered_deal_ids) > 0, offered_deal_ids, ARRAY[deal_id])) AS deal (id)
WHERE NOT :by_bidder OR offered_imps = 0

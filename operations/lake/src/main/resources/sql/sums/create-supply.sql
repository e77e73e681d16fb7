CREATE TABLE IF NOT EXISTS db.supply_hours (
  hour timestamp(6) with time zone,
  publisher_id varchar,
  site_domain varchar,
  app_bundle varchar,
  country varchar COMMENT 'ISO 3166-1 alpha-3.',
  media_type varchar COMMENT 'Null for imps that offer several.',
  bidder_id varchar COMMENT 'Null for offered imps.',
  deal_id varchar COMMENT 'Null for offered imps, and in the open auction.',
  offered_media_types array(varchar) COMMENT 'Those of the offered imps.',
  offered_deal_ids array(varchar) COMMENT 'The deals of the offered imps, and a null if they are in the open auction too.',
  offered_imps bigint,
  bids bigint,
  impressions bigint,
  unpriced bigint COMMENT 'Impressions that have no price or no rate.',
  spend_usd decimal(38, 12) COMMENT 'What the impressions, clicks and conversions cost, gross.',
  billable_spend_usd decimal(38, 12) COMMENT 'The part of it that may be billed.',
  billable_impressions bigint)
WITH (partitioning = ARRAY['month(hour)'], sorted_by = ARRAY['hour'])

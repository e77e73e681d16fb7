{{ config(materialized='ephemeral') }}
SELECT CAST(hour AT TIME ZONE 'UTC' AS date) AS day, *
FROM {{ source_or_empty('supply_hours', {
  'hour': 'timestamp(6) with time zone', 'publisher_id': 'varchar', 'site_domain': 'varchar', 'app_bundle': 'varchar',
  'media_type': 'varchar', 'bidder_id': 'varchar', 'deal_id': 'varchar', 'country': 'varchar',
  'offered_imps': 'bigint', 'bids': 'bigint', 'impressions': 'bigint', 'unpriced': 'bigint',
  'spend_usd': 'decimal(38, 12)', 'billable_spend_usd': 'decimal(38, 12)'}) }}

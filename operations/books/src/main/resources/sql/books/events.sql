-- The events in the books until :until, each with its month, its date there, and its cost in its own currency.
SELECT *,
  -- Retention deletes table by table, so the ledger keeps a data set's tables apart.
  if(stored_in = dataset, dataset, dataset || ' in ' || stored_in) AS table_name,
  CAST(at_timezone(event_timestamp, 'UTC') AS date) AS day,
  CAST(at_timezone(event_timestamp, month[2]) AS date) AS local_date,
  coalesce(month[1], format_datetime(at_timezone(event_timestamp, month[2]), 'yyyy-MM')) AS for_period
FROM (
  SELECT *, coalesce(:months) AS month
  FROM (
    SELECT 'db.impressions' AS dataset, stored_in, event_timestamp, received_at, advertiser_id, campaign_id, publisher_id, unbillable_reason,
      spend_usd, usd_rate, spend_usd IS NULL AS is_unpriced, win_currency AS priced_in, win_price * multiplier AS cost_per_mille
    FROM db.all_impressions
    UNION ALL
    SELECT 'db.clicks', stored_in, event_timestamp, received_at, advertiser_id, campaign_id, publisher_id, unbillable_reason,
      spend_usd, usd_rate, spend_usd IS NULL AND cost IS NOT NULL, cost_currency, cost * DECIMAL '1000'
    FROM db.all_clicks
    UNION ALL
    SELECT 'db.conversions', stored_in, event_timestamp, received_at, advertiser_id, campaign_id, publisher_id, unbillable_reason,
      spend_usd, NULL, false, 'USD', NULL
    FROM db.all_conversions)
  WHERE event_timestamp >= :books_start AND event_timestamp < :until)

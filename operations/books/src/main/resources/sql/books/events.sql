-- The events from :since until :until, each with its month, its date there, and its money in its own currency.
SELECT *,
  -- Retention deletes table by table, so the ledger keeps a data set's tables apart.
  if(stored_in = dataset, dataset, dataset || ' in ' || stored_in) AS table_name,
  CAST(at_timezone(event_timestamp, 'UTC') AS date) AS day,
  CAST(at_timezone(coalesce(order_timestamp, event_timestamp), 'UTC') AS date) AS revenue_day,
  CAST(at_timezone(coalesce(order_timestamp, event_timestamp), month[2]) AS date) AS terms_date,
  coalesce(month[1], format_datetime(at_timezone(event_timestamp, month[2]), 'yyyy-MM')) AS for_period
FROM (
  SELECT *, coalesce(:months) AS month
  FROM (
    SELECT 'db.impressions' AS dataset, 'IMPRESSIONS' AS item, stored_in, event_timestamp, received_at, advertiser_id, campaign_id, publisher_id, unbillable_reason,
      spend_usd, win_currency AS cost_currency, win_price * multiplier AS cost_per_mille,
      win_currency AS priced_in, usd_rate, spend_usd IS NULL AS is_unpriced,
      false AS is_attributed, false AS is_refund, NULL AS completes_refund, NULL AS order_timestamp,
      NULL AS revenue_currency, NULL AS revenue, NULL AS revenue_usd
    FROM db.all_impressions
    UNION ALL
    SELECT 'db.clicks', 'CLICKS', stored_in, event_timestamp, received_at, advertiser_id, campaign_id, publisher_id, unbillable_reason,
      spend_usd, cost_currency, cost * DECIMAL '1000',
      cost_currency, usd_rate, spend_usd IS NULL AND cost IS NOT NULL,
      false, false, NULL, NULL, NULL, NULL, NULL
    FROM db.all_clicks
    UNION ALL
    SELECT 'db.tracking_events', if(event_type = 'VIEWABLE', 'VIEWABLE_IMPRESSIONS', 'COMPLETED_VIEWS'), stored_in,
      event_timestamp, received_at, advertiser_id, campaign_id, publisher_id, unbillable_reason,
      NULL, NULL, NULL, NULL, NULL, false, false, false, NULL, NULL, NULL, NULL, NULL
    FROM db.all_tracking_events
    WHERE :charges_views AND event_type IN ('VIEWABLE', 'COMPLETE')
    UNION ALL
    SELECT 'db.conversions', 'CONVERSIONS', stored_in, event_timestamp, received_at, advertiser_id, campaign_id, publisher_id, unbillable_reason,
      spend_usd, 'USD', NULL,
      if(is_shared, currency, 'USD'), if(is_shared, usd_rate), is_shared AND revenue_usd IS NULL AND amount IS NOT NULL,
      -- An order from before the books was never charged, so its refund takes nothing back.
      attribution <> 'ORGANIC' AND coalesce(refunded_order_timestamp >= :books_start, true), refund_of IS NOT NULL, completes_refund, refunded_order_timestamp,
      if(refund_of IS NULL, currency, 'USD'), if(refund_of IS NULL, if(revenue_usd IS NOT NULL, amount), credited_usd),
      if(refund_of IS NULL, revenue_usd, credited_usd)
    FROM (SELECT *, :shares_revenue AND attribution <> 'ORGANIC' AS is_shared FROM db.all_conversions))
  WHERE event_timestamp >= :since AND event_timestamp < :until)

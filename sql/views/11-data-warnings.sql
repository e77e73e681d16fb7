-- Rows by the hour of their arrival and each repair that they needed.
CREATE OR REPLACE VIEW db.data_warnings SECURITY INVOKER AS
WITH facts (received_at, fact_table, publisher_id, warnings) AS (
  SELECT received_at, 'bid_requests', publisher_id, warnings FROM db.all_bid_requests
  UNION ALL
  SELECT received_at, 'bid_responses', NULL, warnings FROM db.all_bid_responses
  UNION ALL
  SELECT received_at, 'no_bids', NULL, warnings FROM db.all_no_bids
  UNION ALL
  SELECT received_at, 'impressions', publisher_id, warnings FROM db.all_impressions
  UNION ALL
  SELECT received_at, 'clicks', publisher_id, warnings FROM db.all_clicks
  UNION ALL
  SELECT received_at, 'conversions', publisher_id, warnings FROM db.all_conversions
  UNION ALL
  SELECT received_at, 'tracking_events', publisher_id, warnings FROM db.all_tracking_events
)
SELECT date_trunc('hour', received_at AT TIME ZONE 'UTC') AS hour, fact_table, publisher_id, warning, count(*) AS row_count
FROM facts
CROSS JOIN UNNEST(warnings) AS each_of (warning)
GROUP BY 1, 2, 3, 4

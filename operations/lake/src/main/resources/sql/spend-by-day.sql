SELECT to_iso8601(date_trunc('day', event_timestamp)), sum(spend_usd)
FROM (
  SELECT event_timestamp, is_test, spend_usd FROM db.all_impressions
  UNION ALL SELECT event_timestamp, is_test, spend_usd FROM db.all_clicks
  UNION ALL SELECT event_timestamp, is_test, spend_usd FROM db.all_conversions)
WHERE (:in_days) AND NOT is_test AND spend_usd IS NOT NULL
GROUP BY 1

-- The events that meet :condition and whose bill is not certain, with their spend and their revenue.
-- Tests are left out.
WITH events AS (
  SELECT event_timestamp, received_at, is_test, warnings, is_matched, spend_usd IS NULL AS is_unpriced,
    spend_usd, NULL AS revenue_usd
  FROM db.all_impressions
  UNION ALL
  SELECT event_timestamp, received_at, is_test, warnings, is_matched, spend_usd IS NULL AND cost IS NOT NULL, spend_usd, NULL
  FROM db.all_clicks
  UNION ALL
  SELECT event_timestamp, received_at, is_test, warnings, true, revenue_usd IS NULL AND amount IS NOT NULL, spend_usd, revenue_usd
  FROM db.all_conversions),

doubtful AS (
  SELECT doubt, count(*) AS events, sum(spend_usd) AS spend_usd, sum(revenue_usd) AS revenue_usd
  FROM events CROSS JOIN UNNEST(
    ARRAY['unmatched', 'unpriced', 'assumed_currency'],
    ARRAY[NOT is_matched, is_unpriced, any_match(warnings, warning -> warning LIKE '%currency:assumed')])
    AS doubts (doubt, applies)
  WHERE :condition AND NOT is_test AND applies
  GROUP BY doubt)

SELECT doubt, coalesce(events, 0), coalesce(spend_usd, 0), coalesce(revenue_usd, 0)
FROM (VALUES 'unmatched', 'unpriced', 'assumed_currency') AS doubts (doubt) LEFT JOIN doubtful USING (doubt)
ORDER BY doubt DESC

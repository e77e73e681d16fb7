-- The events that meet :condition and whose bill is not certain, with their spend and their revenue. Tests are left
-- out. An event that has its advertiser awaits no request if it names none, or if none is ever sent.
WITH events AS (
  SELECT event_timestamp, received_at, is_test, unbillable_reason, warnings, is_matched, spend_usd IS NULL AS is_unpriced,
    advertiser_id, request_id, spend_usd, NULL AS revenue_usd
  FROM db.all_impressions
  UNION ALL
  SELECT event_timestamp, received_at, is_test, unbillable_reason, warnings, is_matched, spend_usd IS NULL AND cost IS NOT NULL,
    if(impression_id IS NULL, advertiser_id), request_id, spend_usd, NULL
  FROM db.all_clicks
  UNION ALL
  SELECT event_timestamp, received_at, is_test, unbillable_reason, warnings, true, revenue_usd IS NULL AND amount IS NOT NULL,
    NULL, NULL, spend_usd, revenue_usd
  FROM db.all_conversions),
doubtful AS (
  SELECT doubt, count(*) AS events, sum(spend_usd) AS spend_usd, sum(revenue_usd) AS revenue_usd
  FROM (
    SELECT *, coalesce(unbillable_reason = 'HELD', false) AS is_held,
      advertiser_id IS NULL OR (request_id IS NOT NULL AND EXISTS (SELECT 1 FROM db.all_bid_requests)) AS awaits_parents
    FROM events WHERE :condition AND NOT is_test)
  CROSS JOIN UNNEST(
    ARRAY['unmatched', 'unpriced', 'assumed_currency', 'stale_rate', 'held'],
    ARRAY[awaits_parents AND NOT is_matched, is_unpriced,
      awaits_parents AND any_match(warnings, warning -> warning LIKE '%currency:assumed'),
      any_match(warnings, warning -> warning LIKE '%:stale_rate'), is_held])
    AS doubts (doubt, applies)
  WHERE applies AND is_held = (doubt = 'held')
  GROUP BY doubt)
SELECT doubt, coalesce(events, 0), coalesce(spend_usd, 0), coalesce(revenue_usd, 0)
FROM UNNEST(ARRAY['unpriced', 'unmatched', 'assumed_currency', 'stale_rate', 'held']) WITH ORDINALITY AS doubts (doubt, place)
LEFT JOIN doubtful USING (doubt)
ORDER BY place

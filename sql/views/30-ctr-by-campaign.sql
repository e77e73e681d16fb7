-- 30-second windows of impression time. A click counts in its impression's window, if it came within 15 s of it.
CREATE OR REPLACE VIEW db.ctr_by_campaign SECURITY INVOKER AS
WITH shown AS (
  SELECT impression_id, campaign_id, event_timestamp,
    date_add('second', second(event_timestamp) / 30 * 30, date_trunc('minute', event_timestamp)) AS window_start
  FROM db.all_impressions
  WHERE NOT is_test
)
SELECT shown.window_start,
  shown.window_start + INTERVAL '30' SECOND AS window_end,
  shown.campaign_id,
  count(DISTINCT shown.impression_id) AS impressions,
  count(DISTINCT clicks.click_id) AS clicks,
  1e0 * count(DISTINCT clicks.click_id) / count(DISTINCT shown.impression_id) AS ctr
FROM shown
LEFT JOIN db.all_clicks AS clicks
  ON clicks.impression_id = shown.impression_id
  AND clicks.event_timestamp BETWEEN shown.event_timestamp AND shown.event_timestamp + INTERVAL '15' SECOND
GROUP BY shown.window_start, shown.campaign_id

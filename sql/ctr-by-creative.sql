-- Clicks per impression. Clicks are counted before the join, so a second click does not add an impression.
WITH clicked AS (SELECT impression_id, count(*) AS clicks FROM db.all_clicks GROUP BY 1)
SELECT creative_id,
  count(*) AS impressions,
  coalesce(sum(clicks), 0) AS clicks,
  round(1e0 * coalesce(sum(clicks), 0) / count(*), 4) AS ctr
FROM db.all_impressions
LEFT JOIN clicked USING (impression_id)
WHERE NOT is_test
GROUP BY 1
ORDER BY impressions DESC, creative_id

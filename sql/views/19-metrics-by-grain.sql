-- The measures of metrics_minute, metrics_hour and metrics_day, in UTC. Every event is here once for each grain, so
-- always filter by one. Each ratio is a ratio of sums, and null where its denominator is zero.
-- Periods that retention has made coarser show at their start, with their resolution, so totals never change.
CREATE OR REPLACE VIEW db.metrics_by_grain SECURITY INVOKER AS
-- Iceberg's times are in UTC as they are. AT TIME ZONE would keep a filter on window_start from pruning partitions.
WITH periods AS (
  SELECT 'MINUTE' AS grain, window_start AS period, if(resolution IN ('HOUR', 'DAY'), resolution, 'MINUTE') AS length, *
  FROM db.all_metric_deltas
  UNION ALL
  SELECT 'HOUR', date_trunc('hour', window_start), if(resolution = 'DAY', resolution, 'HOUR'), *
  FROM db.all_metric_deltas
  UNION ALL
  SELECT 'DAY', date_trunc('day', window_start), 'DAY', *
  FROM db.all_metric_deltas)
SELECT grain, period AS window_start, length AS resolution,
  campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region,
  sum(impressions) AS impressions,
  sum(clicks) AS clicks,
  sum(conversions) AS conversions,
  sum(unpriced) AS unpriced,
  sum(spend_usd) AS spend_usd,
  sum(revenue_usd) AS revenue_usd,
  1e0 * sum(clicks) / nullif(sum(impressions), 0) AS ctr,
  CAST(sum(spend_usd) AS double) / nullif(sum(clicks), 0) AS cpc,
  1000 * CAST(sum(spend_usd) AS double) / nullif(sum(impressions), 0) AS cpm,
  1e0 * sum(conversions) / nullif(sum(clicks), 0) AS conversion_rate,
  CAST(sum(spend_usd) AS double) / nullif(sum(conversions), 0) AS cpa,
  CAST(sum(revenue_usd) AS double) / nullif(CAST(sum(spend_usd) AS double), 0) AS roas,
  coalesce(sum(unbillable_impressions), 0) AS unbillable_impressions,
  coalesce(sum(unbillable_clicks), 0) AS unbillable_clicks,
  coalesce(sum(unbillable_spend_usd), 0) AS unbillable_spend_usd,
  sum(spend_usd) - coalesce(sum(unbillable_spend_usd), 0) AS billable_spend_usd,
  coalesce(sum(video_starts), 0) AS video_starts,
  coalesce(sum(video_completes), 0) AS video_completes,
  coalesce(sum(viewable_impressions), 0) AS viewable_impressions
FROM periods
GROUP BY grain, period, length, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region
-- Settlement leaves deltas that cancel out where it has moved events away.
HAVING sum(impressions) <> 0 OR sum(clicks) <> 0 OR sum(conversions) <> 0 OR sum(spend_usd) <> 0 OR sum(revenue_usd) <> 0
  -- A correction of a period that is rolled up already may stand alone.
  OR sum(unpriced) <> 0 OR sum(unbillable_impressions) <> 0 OR sum(unbillable_clicks) <> 0 OR sum(unbillable_spend_usd) <> 0
  OR sum(video_starts) <> 0 OR sum(video_completes) <> 0 OR sum(viewable_impressions) <> 0

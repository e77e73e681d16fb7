-- Metrics by day, in UTC. Each ratio is a ratio of sums, and null where its denominator is zero.
CREATE OR REPLACE VIEW db.metrics_day SECURITY INVOKER AS
SELECT date_trunc('day', window_start AT TIME ZONE 'UTC') AS window_start,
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
  CAST(sum(revenue_usd) AS double) / nullif(CAST(sum(spend_usd) AS double), 0) AS roas
FROM db.metric_deltas
GROUP BY 1, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region

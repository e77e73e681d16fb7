-- Where the metrics differ from the facts from :since to :until. Each row has a period and its dimensions, what each
-- measure lacks, and the measures as they are.
WITH facts AS (
  SELECT event_timestamp, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, device_geo_country, device_geo_region,
    1 AS impressions, 0 AS clicks, 0 AS conversions, if(spend_usd IS NULL, 1, 0) AS unpriced, spend_usd, 0 AS revenue_usd,
    unbillable_reason IS NOT NULL AS is_unbillable
  FROM db.all_impressions WHERE NOT is_test
  UNION ALL
  SELECT event_timestamp, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, device_geo_country, device_geo_region,
    0, 1, 0, if(spend_usd IS NULL AND cost IS NOT NULL, 1, 0), spend_usd, 0, unbillable_reason IS NOT NULL
  FROM db.all_clicks WHERE NOT is_test
  UNION ALL
  SELECT event_timestamp, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, device_geo_country, device_geo_region,
    0, 0, if(refund_of IS NULL, 1, 0), if(revenue_usd IS NULL AND amount IS NOT NULL, 1, 0), spend_usd, revenue_usd, unbillable_reason IS NOT NULL
  FROM db.all_conversions WHERE NOT is_test),

sides AS (
  SELECT -1 AS side, window_start AS happened, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region,
    impressions, clicks, conversions, unpriced, spend_usd, revenue_usd,
    unbillable_impressions, unbillable_clicks, unbillable_spend_usd, video_starts, video_completes, viewable_impressions
  FROM db.all_metric_deltas
  UNION ALL
  SELECT 1, event_timestamp, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, device_geo_country, device_geo_region,
    impressions, clicks, conversions, unpriced, spend_usd, revenue_usd,
    if(is_unbillable, impressions), if(is_unbillable, clicks), if(is_unbillable, spend_usd), 0, 0, 0
  FROM facts
  UNION ALL
  SELECT 1, event_timestamp, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, device_geo_country, device_geo_region,
    0, 0, 0, 0, 0, 0, 0, 0, 0, if(event_type = 'START', 1), if(event_type = 'COMPLETE', 1), if(event_type = 'VIEWABLE', 1)
  FROM db.all_tracking_events WHERE NOT is_test AND unbillable_reason IS NULL),

-- Each day is compared at the coarsest resolution that it has been rolled up to.
coarse AS (
  SELECT date_trunc('day', window_start) AS day, lower(min(resolution)) AS unit
  FROM db.all_metric_deltas
  WHERE resolution IN ('DAY', 'HOUR') AND window_start >= :since AND window_start < :until
  GROUP BY 1),

sums AS (
  SELECT date_trunc(coalesce(unit, 'minute'), happened) AS period,
    campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region, side,
    transform(
      ARRAY[sum(impressions), sum(clicks), sum(conversions), sum(unpriced), sum(spend_usd), sum(revenue_usd),
        sum(unbillable_impressions), sum(unbillable_clicks), sum(unbillable_spend_usd),
        sum(video_starts), sum(video_completes), sum(viewable_impressions)],
      measure -> coalesce(measure, 0)) AS measures
  FROM sides LEFT JOIN coarse ON date_trunc('day', happened) = day
  WHERE happened >= :since AND happened < :until
  GROUP BY 1, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region, side),

compared AS (
  SELECT period, ARRAY[campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region] AS dimensions,
    any_value(measures) FILTER (WHERE side = 1) AS recomputed,
    any_value(measures) FILTER (WHERE side = -1) AS stored
  FROM sums
  GROUP BY period, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region)

SELECT to_iso8601(period), dimensions, missing, stored
FROM (
  SELECT *, zip_with(
    coalesce(recomputed, ARRAY[]), coalesce(stored, ARRAY[]), (due, has) -> coalesce(due, 0) - coalesce(has, 0)) AS missing
  FROM compared)
WHERE any_match(missing, difference -> difference <> 0)
ORDER BY period, array_join(dimensions, ',', '')
LIMIT :most

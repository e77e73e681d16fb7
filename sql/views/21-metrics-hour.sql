-- Metrics by hour, in UTC.
CREATE OR REPLACE VIEW db.metrics_hour SECURITY INVOKER AS
SELECT window_start, resolution, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region,
  impressions, clicks, conversions, unpriced, spend_usd, revenue_usd, ctr, cpc, cpm, conversion_rate, cpa, roas,
  unbillable_impressions, unbillable_clicks, unbillable_spend_usd, billable_spend_usd,
  video_starts, video_completes, viewable_impressions
FROM db.metrics_by_grain
WHERE grain = 'HOUR'

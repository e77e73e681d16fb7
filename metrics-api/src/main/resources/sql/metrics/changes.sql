SELECT window_start, resolution, campaign_id, advertiser_id, impressions, clicks, conversions, unpriced,
  spend_usd, revenue_usd, unbillable_impressions, unbillable_clicks, unbillable_spend_usd,
  video_starts, video_completes, viewable_impressions
FROM (:after)
UNION ALL
SELECT window_start, resolution, campaign_id, advertiser_id, -impressions, -clicks, -conversions, -unpriced,
  -spend_usd, -revenue_usd, -unbillable_impressions, -unbillable_clicks, -unbillable_spend_usd,
  -video_starts, -video_completes, -viewable_impressions
FROM (:before)

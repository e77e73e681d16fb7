-- Each group with work to do gives one source row that deletes its rows, and one that inserts their sum.
MERGE INTO :table stored
USING (
  SELECT *
  FROM (
    SELECT date_trunc(lower(tier), window_start) AS period, tier,
      campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region,
      sum(impressions) AS impressions,
      sum(clicks) AS clicks,
      sum(conversions) AS conversions,
      sum(unpriced) AS unpriced,
      sum(spend_usd) AS spend_usd,
      sum(revenue_usd) AS revenue_usd,
      coalesce(sum(unbillable_impressions), 0) AS unbillable_impressions,
      coalesce(sum(unbillable_clicks), 0) AS unbillable_clicks,
      coalesce(sum(unbillable_spend_usd), 0) AS unbillable_spend_usd,
      coalesce(sum(video_starts), 0) AS video_starts,
      coalesce(sum(video_completes), 0) AS video_completes,
      coalesce(sum(viewable_impressions), 0) AS viewable_impressions
    FROM (SELECT *, :tier AS tier FROM :table WHERE :in_hours)
    GROUP BY 1, 2, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region
    HAVING bool_or(resolution <> tier))
  CROSS JOIN (VALUES true, false) AS step (deletes)) sums
ON sums.deletes
  AND (:stored_in_hours)
  AND :tier = sums.tier
  AND date_trunc(lower(:tier), stored.window_start) = sums.period
  -- These two give the join keys to hash, which the comparisons below are not.
  AND coalesce(stored.campaign_id, '') = coalesce(sums.campaign_id, '')
  AND coalesce(stored.ad_id, '') = coalesce(sums.ad_id, '')
  AND stored.campaign_id IS NOT DISTINCT FROM sums.campaign_id
  AND stored.ad_group_id IS NOT DISTINCT FROM sums.ad_group_id
  AND stored.ad_id IS NOT DISTINCT FROM sums.ad_id
  AND stored.advertiser_id IS NOT DISTINCT FROM sums.advertiser_id
  AND stored.device_type IS NOT DISTINCT FROM sums.device_type
  AND stored.country IS NOT DISTINCT FROM sums.country
  AND stored.region IS NOT DISTINCT FROM sums.region
WHEN MATCHED THEN DELETE
WHEN NOT MATCHED AND NOT sums.deletes
  AND (sums.impressions <> 0 OR sums.clicks <> 0 OR sums.conversions <> 0 OR sums.unpriced <> 0
    OR sums.spend_usd <> 0 OR sums.revenue_usd <> 0
    OR sums.unbillable_impressions <> 0 OR sums.unbillable_clicks <> 0 OR sums.unbillable_spend_usd <> 0
    OR sums.video_starts <> 0 OR sums.video_completes <> 0 OR sums.viewable_impressions <> 0)
THEN INSERT (window_start, resolution, campaign_id, ad_group_id, ad_id, advertiser_id, device_type, country, region,
    impressions, clicks, conversions, unpriced, spend_usd, revenue_usd,
    unbillable_impressions, unbillable_clicks, unbillable_spend_usd, video_starts, video_completes, viewable_impressions)
  VALUES (sums.period, sums.tier,
    sums.campaign_id, sums.ad_group_id, sums.ad_id, sums.advertiser_id, sums.device_type, sums.country, sums.region,
    sums.impressions, sums.clicks, sums.conversions, sums.unpriced, sums.spend_usd, sums.revenue_usd,
    sums.unbillable_impressions, sums.unbillable_clicks, sums.unbillable_spend_usd,
    sums.video_starts, sums.video_completes, sums.viewable_impressions)

-- A partner's impressions and rejects, and those that name no such party. Spend is in :currency: as it was sent, or else
-- through dollars at the rate of its day. A null reason is billable.
SELECT *, :party IS NOT NULL AS is_named,
  CAST(CASE WHEN :currency IS NULL THEN 0 WHEN :currency = 'USD' THEN spend_usd
    WHEN :currency = win_currency THEN CAST(win_price * multiplier AS decimal(30, 12)) / 1000
    ELSE spend_usd / try_cast(element_at(split(:rates, ','), date_diff('day', :start, time) + 1) AS decimal(18, 9))
  END AS decimal(28, 12)) AS spend
FROM (
  SELECT impression_id AS id, event_timestamp AS time, unbillable_reason AS reason, spend_usd, win_currency, win_price, multiplier,
    exchange, advertiser_id, publisher_id, campaign_id, ad_group_id, ad_id, creative_id, bidder_id, deal_id, site_domain, app_bundle,
    media_type, device_type, device_geo_country, device_geo_region
  FROM db.all_impressions
  UNION ALL
  SELECT event_id, coalesce(event_timestamp, received_at), if(reason = 'DUPLICATE', 'REPEATED', 'REJECTED'), spend_usd, NULL, NULL, NULL,
    exchange, advertiser_id, publisher_id, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL
  FROM quarantine.all_rejected_events
  -- One that was sent again since has a row.
  WHERE source_topic = 'impressions' AND (reason = 'DUPLICATE' OR event_id IS NULL OR event_id NOT IN (
    SELECT impression_id FROM db.all_impressions
    WHERE event_timestamp >= :start AND event_timestamp < :end
      AND impression_id IN (SELECT event_id FROM quarantine.all_rejected_events WHERE source_topic = 'impressions' AND reason <> 'DUPLICATE'))))
WHERE time >= :start AND time < :end AND (:party = :id OR :party IS NULL)

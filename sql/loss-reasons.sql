-- Why each campaign's bids lost, by OpenRTB's loss reason code: 100 is below the floor, and 102 is outbid.
SELECT advertiser_id, campaign_id, code AS loss_reason,
  count(*) AS losses,
  1e0 * count(*) / sum(count(*)) OVER (PARTITION BY advertiser_id, campaign_id) AS share
FROM db.tracking_events
WHERE event_type = 'LOSS' AND unbillable_reason IS NULL
GROUP BY 1, 2, 3
ORDER BY losses DESC

SELECT day, publisher_id, bidder_id, deal_id, media_type,
  sum(bids) AS bids,
  sum(impressions) AS impressions,
  sum(unpriced) AS unpriced,
  sum(spend_usd) AS spend_usd,
  sum(billable_spend_usd) AS billable_spend_usd,
  1e0 * sum(impressions) / nullif(sum(bids), 0) AS win_rate,
  1000 * CAST(sum(spend_usd) AS double) / nullif(sum(impressions), 0) AS ecpm
FROM {{ ref('supply_days') }}
-- An offer is made to no bidder in particular.
WHERE bids > 0 OR impressions > 0 OR spend_usd <> 0
GROUP BY 1, 2, 3, 4, 5

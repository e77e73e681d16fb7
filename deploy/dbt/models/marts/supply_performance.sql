-- Only what an offer and its impression have in common, so that each row has a fill rate.
SELECT day, publisher_id, site_domain, app_bundle, country,
  sum(offered_imps) AS offered_imps,
  sum(bids) AS bids,
  sum(impressions) AS impressions,
  sum(unpriced) AS unpriced,
  sum(spend_usd) AS spend_usd,
  sum(billable_spend_usd) AS billable_spend_usd,
  1e0 * sum(impressions) / nullif(sum(offered_imps), 0) AS fill_rate,
  1e0 * sum(impressions) / nullif(sum(bids), 0) AS win_rate,
  1000 * CAST(sum(spend_usd) AS double) / nullif(sum(impressions), 0) AS ecpm
FROM {{ ref('supply_days') }}
GROUP BY 1, 2, 3, 4, 5

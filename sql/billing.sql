-- Gross and billable spend of the five largest advertisers. Spend that has no advertiser yet shows as NULL.
SELECT advertiser_id,
  sum(impressions) AS impressions,
  sum(unbillable_impressions) AS unbillable,
  CAST(sum(spend_usd) AS decimal(18, 2)) AS gross_usd,
  CAST(sum(billable_spend_usd) AS decimal(18, 2)) AS billable_usd
FROM db.metrics_day
GROUP BY advertiser_id
ORDER BY gross_usd DESC
LIMIT 5

SELECT period, advertiser_id, campaign_id,
  sum(charges_usd) AS charges_usd,
  sum(spend_usd) AS spend_usd,
  sum(payouts_usd) AS payouts_usd,
  sum(margin_usd) AS margin_usd,
  CAST(sum(margin_usd) AS double) / nullif(sum(charges_usd), 0) AS margin_rate
FROM {{ source_or_empty('margins', {
  'period': 'varchar', 'advertiser_id': 'varchar', 'campaign_id': 'varchar', 'charges_usd': 'decimal(32, 12)',
  'spend_usd': 'decimal(32, 12)', 'payouts_usd': 'decimal(32, 12)', 'margin_usd': 'decimal(32, 12)'}) }}
GROUP BY 1, 2, 3

-- Prices are CPM: spend_usd is win_price / 1000 × multiplier, in US dollars. An impression without it is unpriced.
SELECT publisher_id,
  count(*) AS impressions,
  count(*) - count(spend_usd) AS unpriced,
  sum(spend_usd) AS revenue_usd,
  round(1000 * CAST(sum(spend_usd) AS double) / nullif(count(spend_usd), 0), 4) AS effective_cpm_usd
FROM db.all_impressions
WHERE NOT is_test
GROUP BY 1
ORDER BY revenue_usd DESC, publisher_id

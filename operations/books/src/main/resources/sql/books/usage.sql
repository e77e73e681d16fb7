-- The events summed by the columns in :keys, and by all that terms can tell apart.
SELECT :keys, for_period, table_name, item, day, terms_date, is_refund, revenue_day, unbillable_reason, cost_currency, is_attributed, revenue_currency,
  count_if(NOT is_refund) AS events,
  CAST(coalesce(sum(spend_usd), 0) AS decimal(38, 12)) AS spend_usd,
  CAST(sum(cost_per_mille) FILTER (WHERE spend_usd IS NOT NULL) AS decimal(38, 12)) AS cost_per_mille,
  count_if(NOT is_refund) - count_if(completes_refund) AS sales,
  coalesce(sum(revenue), 0) AS revenue,
  coalesce(sum(revenue_usd), 0) AS revenue_usd
FROM (:events)
WHERE unbillable_reason IS DISTINCT FROM 'HELD'
GROUP BY :keys, for_period, table_name, item, day, terms_date, is_refund, revenue_day, unbillable_reason, cost_currency, is_attributed, revenue_currency

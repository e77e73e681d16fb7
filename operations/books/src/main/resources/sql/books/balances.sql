-- For each month in the books, in dollars: what advertisers were and will be charged, beside what the facts say.
WITH amounts AS (
  SELECT for_period, kind AS part, amount_usd FROM db.statement_lines WHERE party_type = 'ADVERTISER'
  UNION ALL
  SELECT for_period, 'PENDING', amount_usd FROM (:unbooked) WHERE party_type = 'ADVERTISER' AND unbillable_reason IS NULL
  UNION ALL
  SELECT for_period, 'FACTS', spend_usd FROM (:events) WHERE advertiser_id IS NOT NULL AND unbillable_reason IS NULL
  UNION ALL
  SELECT for_period, 'EXPIRED', amount_usd FROM (:entries)
  WHERE party_type = 'ADVERTISER' AND unbillable_reason IS NULL AND is_expired)

SELECT for_period,
  coalesce(sum(amount_usd) FILTER (WHERE part = 'CHARGE'), 0),
  coalesce(sum(amount_usd) FILTER (WHERE part = 'ADJUSTMENT'), 0),
  coalesce(sum(amount_usd) FILTER (WHERE part = 'PENDING'), 0),
  coalesce(sum(amount_usd) FILTER (WHERE part = 'FACTS'), 0),
  coalesce(sum(amount_usd) FILTER (WHERE part = 'EXPIRED'), 0)
FROM amounts
GROUP BY 1
ORDER BY 1

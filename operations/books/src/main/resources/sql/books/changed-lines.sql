-- Where the stored lines are not those that the ledger makes.
SELECT DISTINCT period, party_id, campaign_id, period IN (SELECT period FROM db.statement_lines) AS has_lines
FROM (SELECT 1 AS side, * FROM (:stored) UNION ALL SELECT -1, * FROM (:lines))
GROUP BY period, party_type, party_id, campaign_id, kind, for_period, impressions, clicks, conversions, amount_usd, amount,
  currency, unbillable
HAVING sum(side) <> 0
ORDER BY 1, 2, 3
LIMIT 10

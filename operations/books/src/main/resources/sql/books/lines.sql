-- The lines that entries of the ledger make. Each is rounded once, here. An adjustment needs a billable change.
WITH by_reason AS (
  SELECT period, party_type, party_id, campaign_id, for_period, currency, unbillable_reason,
    sum(if(split_part(table_name, ' ', 1) = 'db.impressions', events, 0)) AS impressions,
    sum(if(split_part(table_name, ' ', 1) = 'db.clicks', events, 0)) AS clicks,
    sum(if(split_part(table_name, ' ', 1) = 'db.conversions', events, 0)) AS conversions,
    sum(amount_usd) AS amount_usd,
    round(sum(amount), element_at(CAST(json_parse(:minor_units) AS map(varchar, integer)), currency)) AS amount
  FROM (:entries)
  GROUP BY 1, 2, 3, 4, 5, 6, 7),

lines AS (
  SELECT period, party_type, party_id, campaign_id, if(for_period = period, 'CHARGE', 'ADJUSTMENT') AS kind, for_period,
    sum(if(unbillable_reason IS NULL, impressions, 0)) AS impressions,
    sum(if(unbillable_reason IS NULL, clicks, 0)) AS clicks,
    sum(if(unbillable_reason IS NULL, conversions, 0)) AS conversions,
    CAST(sum(if(unbillable_reason IS NULL, amount_usd, 0)) AS decimal(32, 12)) AS amount_usd,
    CAST(sum(if(unbillable_reason IS NULL, amount, 0)) AS decimal(24, 4)) AS amount,
    currency,
    coalesce(map_agg(unbillable_reason, CAST(amount AS decimal(24, 4))), map()) AS unbillable
  FROM by_reason
  GROUP BY period, party_type, party_id, campaign_id, for_period, currency)

SELECT * FROM lines
WHERE kind = 'CHARGE' OR (impressions, clicks, conversions, amount_usd, amount) <> (0, 0, 0, 0, 0)

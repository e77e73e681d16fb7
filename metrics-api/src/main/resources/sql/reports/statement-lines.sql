SELECT period, party_type, party_id, currency, campaign_id, kind, for_period, impressions, clicks, conversions, amount,
  reduce(map_values(unbillable), CAST(0 AS decimal(28, 4)), (sum, part) -> CAST(sum + part AS decimal(28, 4)), sum -> sum) AS unbillable,
  amount_usd
FROM db.statement_lines

SELECT period, party_type, party_id, campaign_id, kind, for_period, impressions, clicks, conversions, amount_usd, amount,
  currency, unbillable
FROM db.statement_lines

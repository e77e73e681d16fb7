-- Writes the lines of each closed month that has none. It is a MERGE for the same reason as a closing is.
MERGE INTO db.statement_lines stored
USING (:unpublished) due
ON stored.period = due.period
WHEN NOT MATCHED THEN
  INSERT (period, party_type, party_id, campaign_id, kind, for_period, impressions, clicks, conversions, amount_usd, amount,
    currency, unbillable)
  VALUES (due.period, due.party_type, due.party_id, due.campaign_id, due.kind, due.for_period, due.impressions, due.clicks,
    due.conversions, due.amount_usd, due.amount, due.currency, due.unbillable)

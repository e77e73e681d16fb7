CREATE TABLE IF NOT EXISTS db.statement_lines (
  period varchar COMMENT 'The month whose statement has this line.',
  party_type varchar COMMENT 'ADVERTISER, who owes the amount, or PUBLISHER, who is owed it.',
  party_id varchar,
  campaign_id varchar COMMENT 'Null for publishers.',
  kind varchar COMMENT 'CHARGE, or ADJUSTMENT of an earlier month.',
  for_period varchar COMMENT 'The month in which the events happened.',
  impressions bigint,
  clicks bigint,
  conversions bigint,
  amount_usd decimal(32, 12) COMMENT 'The amount in US dollars, not rounded.',
  amount decimal(24, 4) COMMENT 'What is billable, rounded to the minor unit of the currency.',
  currency varchar,
  unbillable map(varchar, decimal(24, 4)) COMMENT 'What the amount leaves out, by reason, in the same currency.')

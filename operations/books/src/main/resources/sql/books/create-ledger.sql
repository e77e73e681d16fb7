-- What each closing took into the books, unrounded, and by UTC day, which is what retention deletes by.
CREATE TABLE IF NOT EXISTS db.statement_ledger (
  closing_id varchar,
  period varchar,
  for_period varchar,
  table_name varchar,
  day date,
  party_type varchar,
  party_id varchar,
  campaign_id varchar,
  currency varchar,
  unbillable_reason varchar,
  events bigint,
  amount_usd decimal(32, 12),
  amount decimal(32, 12))

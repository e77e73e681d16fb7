-- A month is closed once it has a row here. Events before books_start are never billed.
CREATE TABLE IF NOT EXISTS db.closings (
  period varchar,
  time_zone varchar,
  period_start timestamp(6) with time zone,
  period_end timestamp(6) with time zone,
  books_start timestamp(6) with time zone,
  closed_at timestamp(6) with time zone,
  accepted varchar,
  closing_id varchar)

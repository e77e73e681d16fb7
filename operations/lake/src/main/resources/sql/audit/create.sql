CREATE TABLE IF NOT EXISTS db.audit_trail (
  logged_at timestamp(6) with time zone,
  action varchar,
  table_name varchar,
  source_topic varchar,
  source_partition integer,
  source_offset bigint,
  period_start timestamp(6) with time zone,
  detail varchar)

-- The changes of the settlement that is under way. It is empty in between.
CREATE TABLE IF NOT EXISTS db.settlement_journal (
  plan varchar,
  table_name varchar,
  event_timestamp timestamp(6) with time zone,
  source_partition integer,
  source_offset bigint,
  received_at timestamp(6) with time zone,
  old_facts map(varchar, varchar),
  new_facts map(varchar, varchar))

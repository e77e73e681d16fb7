-- Corrections by hand. Of an event's entries, the newest holds. One that is not void releases a held event, and null
-- takes back all before it.
CREATE TABLE IF NOT EXISTS db.voids (
  logged_at timestamp(6) with time zone,
  table_name varchar,
  event_id varchar,
  event_timestamp timestamp(6) with time zone,
  source_partition integer,
  source_offset bigint,
  is_void boolean,
  note varchar)

CREATE TABLE IF NOT EXISTS db.traffic_minutes (
  hour timestamp(6) with time zone COMMENT 'When the counted rows happened. Counts are replaced an hour at a time.',
  table_name varchar COMMENT 'The shipped table of those rows.',
  minute timestamp(6) with time zone,
  source_topic varchar,
  outcome varchar COMMENT 'ACCEPTED, or the reason of the reject.',
  events bigint COMMENT 'Requests, bids, impressions, clicks or conversions that happened in the minute.',
  messages bigint COMMENT 'Raw messages that were received in the minute.',
  late bigint COMMENT 'Those of the messages that came late.')
WITH (partitioning = ARRAY['month(hour)'], sorted_by = ARRAY['minute'])

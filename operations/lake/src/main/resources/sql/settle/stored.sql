-- The rows to settle, each with what its event said itself. A row from before own_columns counts all that it has.
SELECT event_timestamp, source_partition, source_offset, received_at, time, stored, own_columns,
  map_filter(stored, (name, value) -> contains(own_columns, name)) AS own
FROM (
  SELECT event_timestamp, source_partition, source_offset, received_at, time, stored,
    coalesce(own_columns, filter(ARRAY[:ownable], name -> element_at(stored, name) <> 'false')) AS own_columns
  FROM (
    SELECT event_timestamp, source_partition, source_offset, received_at, own_columns,
      CAST(to_unixtime(event_timestamp) * 1000 AS bigint) AS time, :facts AS stored
    FROM :table
    WHERE :in_spans))

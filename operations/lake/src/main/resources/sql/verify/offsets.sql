-- The messages that the rows of :table name, as bits of 64 offsets at a time, and how often each row is there.
SELECT :table_name, topic, source_partition, source_offset / 64, row_index, row_count, copies,
  bitwise_or_agg(bitwise_left_shift(BIGINT '1', CAST(source_offset % 64 AS integer)))
FROM (
  SELECT topic, source_partition, source_offset, row_index, row_count, count(*) AS copies
  FROM (
    SELECT :topic AS topic, source_partition, source_offset, :row_index AS row_index, :row_count AS row_count
    FROM :table
    -- Partitions move at different speeds, so offsets alone would rule out few of the older files.
    WHERE "$file_modified_time" >= :written_since)
  WHERE :in_offsets
  GROUP BY 1, 2, 3, 4, 5)
GROUP BY 2, 3, 4, 5, 6, 7

-- The messages that the rows of :table name, as bits of 64 offsets at a time, and how often each row is there.
SELECT :dataset, source_topic, source_partition, source_offset / 64 * 64, source_row_index, source_row_count, reason, copies,
  bitwise_or_agg(bitwise_left_shift(BIGINT '1', CAST(source_offset % 64 AS integer)))
FROM (
  SELECT source_topic, source_partition, source_offset, source_row_index, source_row_count, reason, count(*) AS copies
  FROM (
    SELECT source_partition, source_offset, :origin
    FROM :table
    -- Partitions move at different speeds, so offsets alone would rule out few of the older files.
    WHERE "$file_modified_time" >= :written_since)
  WHERE :in_offsets
  GROUP BY 1, 2, 3, 4, 5, 6)
GROUP BY 2, 3, 4, 5, 6, 7, 8

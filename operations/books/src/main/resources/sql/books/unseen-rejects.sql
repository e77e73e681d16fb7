-- The rejects of the month, and those of earlier months or of no known time that are beyond the offsets in :seen.
(happened >= :start AND happened < :end)
OR (coalesce(happened >= :books_start AND happened < :start, true)
  AND source_offset > coalesce(
    element_at(CAST(json_parse(:seen) AS map(varchar, bigint)), format('%s/%s', source_topic, source_partition)), -1))

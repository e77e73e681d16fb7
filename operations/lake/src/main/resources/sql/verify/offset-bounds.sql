-- The offsets that the events of some times lie between.
SELECT :topic, source_partition, min(source_offset), max(source_offset) + 1
FROM :table
WHERE :in_times AND source_partition IS NOT NULL AND source_offset IS NOT NULL
GROUP BY 2

MERGE INTO :table stored
USING (:rejects) doubled
ON stored.source_topic = doubled.source_topic
  AND stored.source_partition = doubled.source_partition
  AND stored.source_offset = doubled.source_offset
WHEN MATCHED THEN DELETE

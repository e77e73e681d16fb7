-- Goes by the trail, and not by the search again, so that nothing is removed that the trail lacks.
MERGE INTO :table stored
USING (
  SELECT DISTINCT source_topic, source_partition, source_offset, period_start
  FROM db.audit_trail
  WHERE action = :action AND table_name = :table_name AND logged_at = :change AND (:is_meant)) doubled
ON :topic = doubled.source_topic
  AND stored.source_partition = doubled.source_partition
  AND stored.source_offset = doubled.source_offset
  AND stored.received_at IS NOT DISTINCT FROM doubled.period_start
WHEN MATCHED THEN DELETE

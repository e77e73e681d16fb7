-- Goes by the trail, and not by the search again, so that nothing is removed that the trail lacks.
MERGE INTO :table stored
USING (
  SELECT source_partition, source_offset
  FROM db.audit_trail
  WHERE action = 'REMOVED_DUPLICATE' AND table_name = :table_name AND logged_at = :change) doubled
ON stored.source_partition = doubled.source_partition AND stored.source_offset = doubled.source_offset
WHEN MATCHED THEN DELETE

-- Puts back as many rows of each message that a change has removed as the table now has fewer than it had.
INSERT INTO :table (:columns)
WITH removed AS (
  SELECT DISTINCT source_partition, source_offset
  FROM db.audit_trail
  WHERE action IN ('REMOVED_COPY', 'REMOVED_DUPLICATE') AND table_name = :table_name AND logged_at = :change),

kept AS (
  SELECT source_partition, source_offset, source_row_index, count(*) AS kept_count
  FROM :table JOIN removed USING (source_partition, source_offset)
  GROUP BY 1, 2, 3)

SELECT :columns
FROM (
  SELECT *, row_number() OVER (PARTITION BY source_partition, source_offset, source_row_index) AS copy_number
  FROM :table FOR VERSION AS OF :tag JOIN removed USING (source_partition, source_offset))
LEFT JOIN kept USING (source_partition, source_offset, source_row_index)
WHERE copy_number > coalesce(kept_count, 0) AND event_timestamp >= :since

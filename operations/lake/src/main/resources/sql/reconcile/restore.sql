-- Puts back as many rows of each message that a change has removed as the table now has fewer than it had.
-- Entries of earlier releases do not say when their message was received.
INSERT INTO :table (:columns)
WITH removed AS (
  SELECT source_partition, source_offset, array_agg(period_start) AS removed_arrivals
  FROM db.audit_trail
  WHERE action IN ('REMOVED_COPY', 'REMOVED_DUPLICATE') AND table_name = :table_name AND logged_at = :change
  GROUP BY 1, 2),

kept AS (
  SELECT source_partition, source_offset, source_row_index, coalesce(to_unixtime(received_at), 0) AS arrival_seconds,
    count(*) AS kept_count
  FROM :table JOIN removed USING (source_partition, source_offset)
  GROUP BY 1, 2, 3, 4)

SELECT :columns
FROM (
  SELECT *, coalesce(to_unixtime(received_at), 0) AS arrival_seconds,
    row_number() OVER (PARTITION BY source_partition, source_offset, source_row_index, received_at) AS copy_number
  FROM :table FOR VERSION AS OF :tag JOIN removed USING (source_partition, source_offset)
  WHERE any_match(removed_arrivals, arrival -> arrival IS NULL OR arrival = received_at))
LEFT JOIN kept USING (source_partition, source_offset, source_row_index, arrival_seconds)
WHERE copy_number > coalesce(kept_count, 0) AND event_timestamp >= :since

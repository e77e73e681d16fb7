-- By day, the spend of the rows that are copies, or of messages whose id came before.
SELECT to_iso8601(date_trunc('day', event_timestamp)), sum(spend_usd)
FROM (
  SELECT *, row_number() OVER (PARTITION BY source_partition, source_offset, received_at) AS copy_number
  FROM :view
  WHERE NOT is_test AND spend_usd IS NOT NULL AND event_timestamp IS NOT NULL)
WHERE copy_number > 1
  OR (source_partition, source_offset, received_at) IN (SELECT source_partition, source_offset, received_at FROM (:resent))
GROUP BY 1

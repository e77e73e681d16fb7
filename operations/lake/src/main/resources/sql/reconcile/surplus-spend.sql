-- By day, the spend of the rows that are copies, of the messages that came before, and of those of them with another time.
SELECT to_iso8601(date_trunc('day', event_timestamp)), sum(if(copy_number > 1, spend_usd, 0)),
  sum(if(copy_number = 1 AND is_exact IS NOT NULL, spend_usd, 0)), sum(if(copy_number = 1 AND NOT is_exact, spend_usd, 0))
FROM (
  SELECT *, row_number() OVER (PARTITION BY source_partition, source_offset, received_at) AS copy_number
  FROM :view
  WHERE NOT is_test AND spend_usd IS NOT NULL AND event_timestamp IS NOT NULL)
LEFT JOIN (SELECT source_partition, source_offset, received_at, is_exact FROM (:resent)) USING (source_partition, source_offset, received_at)
WHERE copy_number > 1 OR is_exact IS NOT NULL
GROUP BY 1

-- Of two messages with one id in different partitions, a rerun may take the other for the duplicate.
SELECT source_topic, source_partition, source_offset, received_at, :detail AS detail
FROM quarantine.all_rejected_events
JOIN (SELECT DISTINCT source_topic, source_partition, source_offset, received_at FROM (:facts))
USING (source_topic, source_partition, source_offset, received_at)

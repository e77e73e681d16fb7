INSERT INTO db.voids
SELECT DISTINCT now(), :table_name, event_id, event_timestamp, source_partition, source_offset, :is_void, :note
FROM (:targets)

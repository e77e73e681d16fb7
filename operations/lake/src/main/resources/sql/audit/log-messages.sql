-- :messages gives a topic, a partition, an offset, the time of arrival and a detail.
INSERT INTO db.audit_trail (logged_at, action, table_name, source_topic, source_partition, source_offset, period_start, detail)
SELECT DISTINCT :time, :action, :table_name, message.*
FROM (:messages) message

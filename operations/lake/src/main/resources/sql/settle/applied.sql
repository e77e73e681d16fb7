-- Makes a plan of the part of another that has reached the rows.
INSERT INTO db.settlement_journal
SELECT :part, table_name, event_timestamp, source_partition, source_offset, received_at, old_facts, new_facts
FROM db.settlement_journal
WHERE plan = :plan AND table_name = :table_name AND (source_partition, source_offset, received_at, new_facts) IN (
  SELECT source_partition, source_offset, received_at, :facts FROM :table WHERE :in_spans)

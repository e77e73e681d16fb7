-- The impressions or clicks that the rows to settle name, as they will be once this plan has been applied.
SELECT :key AS id, event_timestamp, :facts AS facts
FROM :table stored
WHERE (:in_spans) AND :key IN (:ids) AND NOT EXISTS (
  SELECT 1 FROM db.settlement_journal planned
  WHERE plan = :plan AND table_name = :table_name AND planned.received_at = stored.received_at
    AND planned.source_partition = stored.source_partition AND planned.source_offset = stored.source_offset)
UNION ALL
SELECT element_at(new_facts, :key_name), event_timestamp, new_facts
FROM db.settlement_journal
WHERE plan = :plan AND table_name = :table_name

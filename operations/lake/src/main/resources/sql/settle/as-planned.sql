-- A table as it will be once a plan has been applied.
(SELECT :columns, false AS is_planned
FROM :table stored
WHERE NOT EXISTS (
  SELECT 1 FROM db.settlement_journal planned
  WHERE plan = :plan AND table_name = :table_name AND planned.received_at = stored.received_at
    AND planned.source_partition = stored.source_partition AND planned.source_offset = stored.source_offset)
UNION ALL
SELECT :planned_values, true
FROM db.settlement_journal
WHERE plan = :plan AND table_name = :table_name)

-- Gives rows the values of a plan. Running it again changes nothing.
MERGE INTO :table stored
USING (
  SELECT source_partition AS planned_partition, source_offset AS planned_offset, received_at AS planned_arrival, new_facts,
    'true' IN (element_at(new_facts, 'is_coppa'), element_at(new_facts, 'is_lmt'), element_at(new_facts, 'is_opted_out'))
      OR (element_at(new_facts, 'is_gdpr') = 'true' AND element_at(new_facts, 'has_gdpr_consent') IS DISTINCT FROM 'true')
      AS restricts
  FROM db.settlement_journal
  WHERE plan = :plan AND table_name = :table_name) planned
ON (:in_spans)
  AND source_partition = planned_partition AND source_offset = planned_offset AND received_at = planned_arrival
WHEN MATCHED THEN UPDATE SET :assignments

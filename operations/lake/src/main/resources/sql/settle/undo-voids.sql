-- Takes back the voids and releases whose effect a plan takes back.
INSERT INTO db.voids
SELECT now(), table_name, element_at(new_facts, regexp_replace(table_name, '^db\.(?:tracking_)?(.*)s$', '$1_id')),
  event_timestamp, source_partition, source_offset, if(will_be IS DISTINCT FROM 'HELD', will_be IS NOT NULL), :note
FROM (
  SELECT *, element_at(old_facts, 'unbillable_reason') AS was, element_at(new_facts, 'unbillable_reason') AS will_be
  FROM db.settlement_journal WHERE plan = :plan)
WHERE was IS DISTINCT FROM will_be
  AND (will_be = 'HELD' OR (coalesce(was, 'VOIDED') = 'VOIDED' AND coalesce(will_be, 'VOIDED') = 'VOIDED'))

-- Plans to give back their old values to the rows of one settlement that still have its new ones.
INSERT INTO db.settlement_journal
WITH entries AS (
  SELECT source_partition, source_offset, period_start AS event_timestamp,
    CAST(json_extract(detail, '$.old') AS map(varchar, varchar)) AS before,
    CAST(json_extract(detail, '$.new') AS map(varchar, varchar)) AS after
  FROM db.audit_trail
  WHERE action = 'SETTLED' AND logged_at = :change AND table_name = :table_name)

SELECT DISTINCT :plan, :table_name, event_timestamp, source_partition, source_offset, received_at, stored,
  map_concat(map_filter(stored, (name, value) -> element_at(after, name) IS NULL), before)
FROM (SELECT event_timestamp, source_partition, source_offset, received_at, :facts AS stored FROM :table WHERE :in_spans)
JOIN entries USING (event_timestamp, source_partition, source_offset)
WHERE all_match(map_keys(before) || map_keys(after), name -> element_at(stored, name) IS NOT DISTINCT FROM element_at(after, name))

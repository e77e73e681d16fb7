-- The further hours in which a row of :table has a parent or a sibling among those that have changed.
SELECT DISTINCT to_iso8601(date_trunc('hour', event_timestamp))
FROM :table CROSS JOIN UNNEST(ARRAY[:keys]) AS keys (id)
WHERE (:in_reach) AND NOT (:in_spans) AND id IN (:changed_ids)

-- The further times at which a row of :table has a parent or a sibling among those that have changed. One stretch an
-- hour keeps the list short.
SELECT to_iso8601(min(event_timestamp)), to_iso8601(max(event_timestamp))
FROM :table CROSS JOIN UNNEST(ARRAY[:keys]) AS keys (id)
WHERE (:in_reach) AND NOT (:in_spans) AND id IN (:changed_ids)
GROUP BY date_trunc('hour', event_timestamp)

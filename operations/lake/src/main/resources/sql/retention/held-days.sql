-- The old days that have held events, and whether those are all that they have.
SELECT to_iso8601(date_trunc('day', event_timestamp)), count_if(unbillable_reason = 'HELD') = count(*)
FROM :view
WHERE event_timestamp < :cutoff
GROUP BY 1
HAVING bool_or(unbillable_reason = 'HELD')

-- The user ids that stand beside a device's id in a request, and the other way round. Other events have only the user's.
-- An id that stands beside many others is shared, as a default is, and is nobody's.
WITH pairs AS (SELECT DISTINCT :digests AS digests FROM :table)
SELECT digest
FROM pairs CROSS JOIN UNNEST(digests) AS ids (digest)
GROUP BY digest
HAVING bool_or(arrays_overlap(digests, ARRAY[:known])) AND count(*) <= 20

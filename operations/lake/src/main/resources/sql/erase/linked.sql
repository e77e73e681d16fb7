-- The user ids that stand beside a device's id in a request, and the other way round. Other events have only the user's.
SELECT DISTINCT digest
FROM (SELECT :digests AS digests FROM :table) CROSS JOIN UNNEST(digests) AS ids (digest)
WHERE arrays_overlap(digests, ARRAY[:known])

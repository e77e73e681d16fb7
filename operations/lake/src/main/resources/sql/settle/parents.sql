-- The possible parents under each id. An id that is shared by too many says nothing, and would cost their square.
SELECT id, array_agg(map_concat(facts, map(ARRAY['time'], ARRAY[time]))) AS parents
FROM (
  SELECT id, facts, CAST(CAST(to_unixtime(event_timestamp) * 1000 AS bigint) AS varchar) AS time,
    count(*) OVER (PARTITION BY id) AS crowd
  FROM (:rows)
  WHERE id IS NOT NULL)
WHERE crowd <= 1000
GROUP BY id

-- Every zone's days and hours are made of these.
SELECT CAST(floor(to_unixtime(time) / 900) AS bigint) * 900, reason, count(*), sum(spend), count_if(reason IS NULL AND spend IS NULL)
FROM (:ours)
WHERE is_named
GROUP BY 1, 2

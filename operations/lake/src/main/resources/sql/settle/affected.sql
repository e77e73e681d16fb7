-- By minute, the rows that are new or share an id with one that is: their first and last time, the same for the older
-- ones among them, and how many rows those times take in at most.
SELECT min(time) FILTER (WHERE is_new OR is_hit), max(time) FILTER (WHERE is_new OR is_hit),
  min(time) FILTER (WHERE is_hit), max(time) FILTER (WHERE is_hit),
  if(bool_or(is_hit), count(*), count_if(is_new))
FROM (
  SELECT :time AS time, (:is_new) AS is_new, NOT (:is_new) AND (:shares_an_id) AS is_hit
  FROM :table
  WHERE :in_reach)
GROUP BY time / 60000
HAVING bool_or(is_new OR is_hit)
ORDER BY 1

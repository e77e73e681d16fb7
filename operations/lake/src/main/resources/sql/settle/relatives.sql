-- For each portion, the times of the rows that share an id with one of its own. One stretch an hour keeps the list short.
WITH children AS (
  SELECT DISTINCT :own AS id, width_bucket(:time, ARRAY[:starts]) AS portion FROM :table WHERE :is_affected)

SELECT portion, min(first), max(last)
FROM (
  SELECT :theirs AS id, min(:time) AS first, max(:time) AS last
  FROM :others
  WHERE (:in_reach) AND :theirs IN (SELECT id FROM children)
  GROUP BY 1, :time / 3600000)
JOIN children USING (id)
GROUP BY portion, first / 3600000

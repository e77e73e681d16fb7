-- By minute, the first and last times of the ids of those spans whose rows are further apart than :window. A row that
-- is known to have come again starts no search, but can be found: retention may have taken its first.
SELECT min(time), max(time)
FROM (
  SELECT ARRAY[min(:time), max(:time)] AS ends FROM :table
  WHERE :id IN (SELECT :id FROM :table WHERE (:in_spans) AND NOT contains(warnings, :mark))
  GROUP BY :id
  HAVING max(:time) - min(:time) > :window)
CROSS JOIN UNNEST(ends) AS times (time)
GROUP BY time / 60000

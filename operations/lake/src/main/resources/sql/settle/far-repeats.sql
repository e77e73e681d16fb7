-- By minute, the times of the rows that share an id with one of those spans, where the id's rows are further apart
-- than :window. Rows that are known to have come again do not count.
SELECT min(time), max(time)
FROM (
  SELECT time, max(time) OVER (PARTITION BY id) - min(time) OVER (PARTITION BY id) AS spread
  FROM (
    SELECT :id AS id, :time AS time FROM :table
    WHERE :id IN (SELECT :id FROM :table WHERE :in_spans) AND NOT contains(warnings, :mark)))
WHERE spread > :window
GROUP BY time / 60000

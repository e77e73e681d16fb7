-- The days with rows to roll up, and how many. Each branch has a condition by which Trino can skip the other files.
SELECT to_iso8601(date_trunc('day', window_start)), count(*)
FROM (
  SELECT window_start FROM :table WHERE resolution NOT IN ('MINUTE', 'HOUR', 'DAY')
  UNION ALL
  SELECT window_start FROM :table
  WHERE resolution = 'MINUTE' AND window_start < greatest(:minutes_since, :hours_since)
  UNION ALL
  SELECT window_start FROM :table WHERE resolution = 'HOUR' AND window_start < :hours_since)
WHERE window_start IS NOT NULL
GROUP BY 1

-- For each day with rows to roll up: the first and last of their times, and how many they are.
-- Each branch has a condition by which Trino can skip the other files.
SELECT to_iso8601(min(window_start)), to_iso8601(max(window_start)), count(*)
FROM (
  SELECT window_start FROM :table WHERE resolution NOT IN ('MINUTE', 'HOUR', 'DAY')
  UNION ALL
  SELECT window_start FROM :table
  WHERE resolution = 'MINUTE' AND window_start < greatest(:minutes_since, :hours_since)
  UNION ALL
  SELECT window_start FROM :table WHERE resolution = 'HOUR' AND window_start < :hours_since)
WHERE window_start IS NOT NULL
GROUP BY date_trunc('day', window_start)

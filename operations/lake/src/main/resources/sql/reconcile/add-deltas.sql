-- Adds the deltas that one change has logged, or with a sign of -1 takes them away.
INSERT INTO :table (window_start, resolution, :dimensions, :measures)
SELECT period_start, 'DELTA', :values
FROM (
  SELECT period_start, CAST(json_parse(detail) AS map(varchar, varchar)) AS delta
  FROM db.audit_trail
  WHERE action = 'ADDED_DELTA' AND logged_at = :change AND period_start >= :since)
WHERE :sign > 0 OR EXISTS (SELECT 1 FROM db.audit_trail WHERE action = 'CORRECTED_METRICS' AND logged_at = :change)

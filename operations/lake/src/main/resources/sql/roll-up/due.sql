-- The rows to roll up, the earliest of them, and those that retention would coarsen.
SELECT count_if(resolution <> tier),
  to_iso8601(min(if(resolution <> tier, window_start))),
  count_if(window_start < :minutes_cutoff AND resolution IN ('DELTA', 'MINUTE')),
  count_if(window_start < :hours_cutoff AND resolution <> 'DAY')
FROM (SELECT window_start, resolution, :tier AS tier FROM db.metric_deltas)

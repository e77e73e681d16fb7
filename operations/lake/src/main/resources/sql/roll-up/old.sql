-- How many rows retention would coarsen to hours, and to days.
SELECT count_if(window_start < :minutes_cutoff AND resolution IN ('DELTA', 'MINUTE')),
  count_if(window_start < :hours_cutoff AND resolution <> 'DAY')
FROM db.all_metric_deltas
WHERE window_start < greatest(:minutes_cutoff, :hours_cutoff)

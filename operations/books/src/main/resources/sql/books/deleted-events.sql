-- How many more events the metrics have than the facts, in a range that retention has been through.
SELECT sum(events)
FROM (
  SELECT window_start AS happened, impressions + clicks + conversions AS events FROM db.all_metric_deltas
  UNION ALL SELECT event_timestamp, -1 FROM db.all_impressions WHERE NOT is_test AND unbillable_reason IS DISTINCT FROM 'HELD'
  UNION ALL SELECT event_timestamp, -1 FROM db.all_clicks WHERE NOT is_test AND unbillable_reason IS DISTINCT FROM 'HELD'
  UNION ALL SELECT event_timestamp, -1 FROM db.all_conversions WHERE refund_of IS NULL AND NOT is_test AND unbillable_reason IS DISTINCT FROM 'HELD')
WHERE happened >= :start AND happened < :end

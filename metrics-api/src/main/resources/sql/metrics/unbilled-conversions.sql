-- Of those that the metrics count. No attribution window is longer than 90 days.
SELECT *
FROM db.all_conversions
WHERE event_timestamp >= :start AND event_timestamp < :end
  AND refund_of IS NULL AND NOT is_test AND unbillable_reason IS DISTINCT FROM 'HELD'
  AND (unbillable_reason IS NOT NULL OR (click_id, coalesce(click_timestamp, :end)) IN (
    SELECT click_id, event_timestamp FROM db.all_clicks
    WHERE event_timestamp >= :start - INTERVAL '90' DAY AND event_timestamp < :end
      AND click_id IN (SELECT click_id FROM db.all_conversions WHERE event_timestamp >= :start AND event_timestamp < :end)
    GROUP BY 1, 2 HAVING bool_and(unbillable_reason IS NOT NULL)))

-- A row if any event of those times lacks a parent, or may have one that only a sweep sees. Files without one are skipped by their statistics.
SELECT 1 FROM db.all_impressions WHERE (:in_spans) AND is_matched = false
UNION ALL
SELECT 1 FROM db.all_clicks WHERE (:in_spans) AND is_matched = false
UNION ALL
SELECT 1 FROM db.all_tracking_events WHERE (:in_spans) AND is_matched = false
UNION ALL
SELECT 1 FROM db.all_conversions
WHERE (:in_spans) AND ((refund_of IS NOT NULL AND refunded_order_timestamp IS NULL) OR :has_longer_windows)
LIMIT 1

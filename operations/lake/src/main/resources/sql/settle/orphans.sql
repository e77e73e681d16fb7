-- A row if any event of those times lacks a parent. Files without one are skipped by their statistics.
SELECT 1 FROM db.all_impressions WHERE (:in_spans) AND is_matched = false
UNION ALL
SELECT 1 FROM db.all_clicks WHERE (:in_spans) AND is_matched = false
LIMIT 1

-- Each stage is counted in its own table: a join would multiply rows where an auction has several imps or bidders.
WITH stages (position, stage, events, previous) AS (
  SELECT 1, 'requests', count_if(imp_index = 1), NULL FROM db.all_bid_requests WHERE NOT is_test
  UNION ALL
  SELECT 2, 'imps offered', count(*), NULL FROM db.all_bid_requests WHERE NOT is_test
  UNION ALL
  SELECT 3, 'imps with a bid', count(*), 2
  FROM db.all_bid_requests r
  WHERE NOT is_test
    AND EXISTS (SELECT 1 FROM db.all_bid_responses b WHERE b.request_id = r.request_id AND b.imp_id = r.imp_id)
  UNION ALL
  SELECT 4, 'impressions', count(*), 3 FROM db.all_impressions WHERE NOT is_test
  UNION ALL
  SELECT 5, 'clicks', count(*), 4 FROM db.all_clicks WHERE NOT is_test
  UNION ALL
  SELECT 6, 'attributed conversions', count(*), 5 FROM db.all_conversions WHERE NOT is_test AND attribution <> 'ORGANIC' AND refund_of IS NULL
)
SELECT stage, events,
  CASE WHEN previous IS NOT NULL
    THEN round(100e0 * events / nullif(lag(events) OVER (ORDER BY position), 0), 2)
  END AS percent_of_previous
FROM stages
ORDER BY position

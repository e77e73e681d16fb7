SELECT stage, coalesce(sum(events), 0)
FROM (VALUES
  (1, 'requests', 'db.bid_requests'),
  (2, 'bids', 'db.bid_responses'),
  (3, 'impressions', 'db.impressions'),
  (4, 'clicks', 'db.clicks'),
  (5, 'conversions', 'db.conversions')) AS stages (position, stage, table_name)
LEFT JOIN (SELECT table_name, sum(events) AS events FROM (:counts) WHERE minute >= :from AND minute < :to GROUP BY 1) USING (table_name)
GROUP BY position, stage
ORDER BY position

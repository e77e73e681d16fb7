-- Impressions won per bid. Bids carry no test flag of their own, so theirs comes from the request.
WITH tests AS (SELECT DISTINCT request_id FROM db.all_bid_requests WHERE is_test),
bids AS (
  SELECT bidder_id, count(*) AS bids
  FROM db.all_bid_responses
  WHERE request_id NOT IN (SELECT request_id FROM tests)
  GROUP BY 1
),
wins AS (SELECT bidder_id, count(*) AS wins FROM db.all_impressions WHERE NOT is_test GROUP BY 1)
SELECT bidder_id, bids, coalesce(wins, 0) AS wins, round(1e0 * coalesce(wins, 0) / bids, 4) AS win_rate
FROM bids
LEFT JOIN wins USING (bidder_id)
ORDER BY bids DESC, bidder_id

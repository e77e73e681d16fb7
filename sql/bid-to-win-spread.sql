-- How far below its own bid a winner paid, in CPM. Currencies are never mixed.
SELECT bidder_id,
  win_currency AS currency,
  count(*) AS impressions,
  avg(bid_price) AS average_bid_cpm,
  avg(win_price) AS average_win_cpm,
  avg(bid_price - win_price) AS average_spread_cpm
FROM db.all_impressions
WHERE NOT is_test AND win_price IS NOT NULL AND bid_currency = win_currency
GROUP BY 1, 2
ORDER BY impressions DESC, 1, 2

-- How far below its bid a winner paid, in CPM. Each impression meets its own bid: bid ids repeat across seats.
SELECT i.bidder_id,
  i.win_currency AS currency,
  count(*) AS impressions,
  avg(b.bid_price) AS average_bid_cpm,
  avg(i.win_price) AS average_win_cpm,
  avg(b.bid_price - i.win_price) AS average_spread_cpm
FROM db.impressions i
JOIN db.bid_responses b
  ON b.request_id = i.request_id AND b.imp_id = i.imp_id AND b.bidder_id = i.bidder_id AND b.bid_id = i.bid_id
WHERE NOT i.is_test AND i.win_price IS NOT NULL AND b.bid_currency = i.win_currency
GROUP BY 1, 2
ORDER BY impressions DESC, 1, 2

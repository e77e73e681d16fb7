-- Prices are CPM, so an impression earns win_price / 1000 × multiplier. Currencies are never added together.
WITH publishers AS (SELECT request_id, arbitrary(publisher_id) AS publisher_id FROM db.bid_requests GROUP BY 1)
SELECT coalesce(i.publisher_id, p.publisher_id) AS publisher_id,
  win_currency AS currency,
  count(*) AS impressions,
  sum(CAST(win_price AS decimal(18, 6)) * CAST(multiplier AS decimal(15, 6)) * 0.001) AS revenue,
  avg(win_price) AS average_cpm
FROM db.impressions i
LEFT JOIN publishers p ON p.request_id = i.request_id
WHERE NOT is_test
GROUP BY 1, 2
ORDER BY revenue DESC, 1, 2

-- The share of offered imps that drew a bid, and that were shown. An imp counts once, however many bid on it.
WITH bid_on AS (SELECT DISTINCT request_id, imp_id FROM db.all_bid_responses),
shown AS (SELECT DISTINCT request_id, imp_id FROM db.all_impressions)
SELECT r.device_geo_country AS country,
  count(*) AS imps,
  count(bid_on.request_id) AS imps_with_bid,
  count(shown.request_id) AS imps_shown,
  round(1e0 * count(bid_on.request_id) / count(*), 4) AS bid_rate,
  round(1e0 * count(shown.request_id) / count(*), 4) AS fill_rate
FROM db.all_bid_requests r
LEFT JOIN bid_on ON bid_on.request_id = r.request_id AND bid_on.imp_id = r.imp_id
LEFT JOIN shown ON shown.request_id = r.request_id AND shown.imp_id = r.imp_id
WHERE NOT r.is_test
GROUP BY 1
ORDER BY imps DESC, country

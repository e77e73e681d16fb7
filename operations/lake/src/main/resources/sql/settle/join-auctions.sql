-- Joins impressions, or clicks, to their bids and then to their requests. What a row took from a parent that the tables
-- do not have, or not yet, it keeps.
WITH offered AS (
  SELECT notice.*,
    near(bids.parents, time, :join_window) AS all_bids,
    near(requests.parents, time, :join_window) AS all_requests,
    map_filter(own, (name, value) -> name IN ('response_id', 'bidder_id', 'bid_id', 'imp_id')) AS ids,
    array_intersect(warnings_of(stored), ARRAY['bid_id:ambiguous', 'bid_id:conflict']) AS old_doubts
  FROM (:stored) notice
  LEFT JOIN (:bids) bids ON bids.id = element_at(own, 'request_id')
  LEFT JOIN (:requests) requests ON requests.id = element_at(own, 'request_id')),

bidden AS (
  SELECT *,
    best(own, own, all_bids, time) AS bids,
    agreeing(ids, all_bids, true) AS rivals,
    if(element_at(stored, 'bid_price') IS NOT NULL AND element_at(stored, 'response_id') IS NOT NULL,
      NOT contains(values_of(all_bids, 'response_id'), stored['response_id']),
      cardinality(old_doubts) > 0 AND cardinality(all_bids) = 0) AS bid_is_gone
  FROM offered),

with_bid AS (
  SELECT *,
    map_concat(if(bid_is_gone, map_filter(stored, (name, value) -> name IN (:of_bids)), shared(bids)), own) AS known,
    CASE
      WHEN bid_is_gone THEN old_doubts
      WHEN differ(bids, ARRAY['bid_expires_at']) THEN ARRAY['bid_id:ambiguous']
      WHEN cardinality(bids) = 0 AND cardinality(rivals) > 0 THEN ARRAY['bid_id:conflict']
      ELSE ARRAY[]
    END AS bid_doubts,
    CASE
      WHEN element_at(stored, 'win_price') IS NULL OR element_at(own, 'win_currency') IS NOT NULL THEN NULL
      WHEN bid_is_gone THEN element_at(stored, 'win_currency')
      WHEN cardinality(rivals) > 0
        THEN coalesce(element_at(shared(if(cardinality(bids) > 0, bids, rivals)), 'bid_currency'), 'XXX')
    END AS currency_of_bids
  FROM bidden),

-- A click that names an impression has no bid of its own to choose a request by.
requested AS (
  SELECT *, best(own, if(:table_name = 'db.clicks' AND element_at(stored, 'impression_id') IS NOT NULL, own, known),
    all_requests, time) AS requests
  FROM with_bid)

SELECT event_timestamp, source_partition, source_offset, received_at, time, stored, own_columns, own,
  if(cardinality(requests) > 0, requests, all_requests) AS restricting,
  map_concat(
    map(ARRAY['multiplier', 'win_currency'], ARRAY['1', currency_of_bids]),
    if(cardinality(requests) > 0, shared(requests), map_filter(stored, (name, value) -> name IN (:of_requests))),
    known,
    flags(stored, own, if(cardinality(requests) > 0, requests, all_requests || stored)),
    map(ARRAY['is_matched'], ARRAY[CAST(
      (cardinality(requests) > 0 OR is_set(stored, 'is_matched')) AND (
        (cardinality(bid_doubts) = 0 AND (bid_is_gone OR cardinality(bids) > 0))
        OR cardinality(array_remove(map_keys(ids), 'imp_id')) = 0) AS varchar)])) AS joined,
  bid_doubts
    || if(currency_of_bids IS NOT NULL AND contains(bid_doubts, 'bid_id:conflict'), ARRAY['win_currency:assumed'], ARRAY[])
    || if(
      if(cardinality(requests) > 0,
        differ(requests, ARRAY['imp_id', 'media_type', 'imp_expires_at']),
        contains(warnings_of(stored), 'request_id:ambiguous')),
      ARRAY['request_id:ambiguous'], ARRAY[]) AS doubts
FROM requested

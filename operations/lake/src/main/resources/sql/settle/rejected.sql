-- The rejects that carry money: duplicates in one row, and each other event once, with the key that replay knows it by.
-- The topics in :counted carry it even without a price, since terms charge for each of their events.
-- An earlier release did not say when an event that was too late had happened, or what it cost.
WITH rejects AS (
  SELECT * FROM (
    SELECT *, coalesce(event_timestamp, if(reason = 'TOO_LATE', received_at)) AS happened, coalesce(event_timestamp, received_at) AS dated,
      -- An order's number says nothing without its advertiser, nor a tracking event's id without its type.
      if(source_topic <> 'tracking-events' AND (source_topic <> 'conversions' OR advertiser_id IS NOT NULL), event_id) AS known_id,
      format('%s/%s/%s/%s', source_topic, source_partition, source_offset, CAST(to_unixtime(record_timestamp) * 1000 AS bigint)) AS key
    FROM quarantine.all_rejected_events
    WHERE currency IS NOT NULL OR source_topic IN (:counted)
      OR (reason = 'TOO_LATE' AND event_timestamp IS NULL AND source_topic IN ('impressions', 'clicks')))
  WHERE :rejects),
facts AS (
  SELECT source_topic AS topic, id, exchange, advertiser_id, publisher_id FROM (:facts)
  WHERE id IN (SELECT known_id FROM rejects WHERE reason <> 'DUPLICATE'))
SELECT reason, count(*), count_if(spend_usd IS NULL), coalesce(sum(spend_usd), 0), NULL
FROM rejects WHERE reason = 'DUPLICATE' GROUP BY 1
UNION ALL
SELECT min_by(reason, key), 1, if(max(spend_usd) IS NULL, 1, 0), coalesce(max(spend_usd), 0), min(key)
FROM rejects
LEFT JOIN facts ON topic = source_topic AND id = known_id
  AND coalesce(facts.exchange = rejects.exchange, true) AND coalesce(facts.advertiser_id = rejects.advertiser_id, true)
  AND coalesce(facts.publisher_id = rejects.publisher_id, true)
WHERE reason <> 'DUPLICATE' AND id IS NULL
GROUP BY source_topic, coalesce(known_id, key), rejects.exchange, rejects.advertiser_id, rejects.publisher_id

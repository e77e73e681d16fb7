-- Of two messages with one id in different partitions, a rerun may take the other for the duplicate.
SELECT source_topic, source_partition, source_offset, received_at, :detail AS detail
FROM quarantine.all_rejected_events
JOIN (
  SELECT 'bid-requests' AS source_topic, source_partition, source_offset, received_at FROM db.all_bid_requests
  UNION SELECT 'bid-responses', source_partition, source_offset, received_at FROM db.all_bid_responses
  UNION SELECT 'bid-responses', source_partition, source_offset, received_at FROM db.all_no_bids
  UNION SELECT 'impressions', source_partition, source_offset, received_at FROM db.all_impressions
  UNION SELECT 'clicks', source_partition, source_offset, received_at FROM db.all_clicks
  UNION SELECT 'conversions', source_partition, source_offset, received_at FROM db.all_conversions)
USING (source_topic, source_partition, source_offset, received_at)

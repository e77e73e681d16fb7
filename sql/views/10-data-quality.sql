-- Raw messages by the hour of their arrival and their outcome: ACCEPTED, or the reason of the reject.
CREATE OR REPLACE VIEW db.data_quality SECURITY INVOKER AS
WITH messages (received_at, source_topic, publisher_id, outcome, is_late) AS (
  SELECT received_at, 'bid-requests', publisher_id, 'ACCEPTED', is_late FROM db.all_bid_requests WHERE source_row_index = 0
  UNION ALL
  SELECT received_at, 'bid-responses', NULL, 'ACCEPTED', is_late FROM db.all_bid_responses WHERE source_row_index = 0
  UNION ALL
  SELECT received_at, 'bid-responses', NULL, 'ACCEPTED', is_late FROM db.all_no_bids
  UNION ALL
  SELECT received_at, 'impressions', publisher_id, 'ACCEPTED', is_late FROM db.all_impressions
  UNION ALL
  SELECT received_at, 'clicks', publisher_id, 'ACCEPTED', is_late FROM db.all_clicks
  UNION ALL
  SELECT received_at, 'conversions', publisher_id, 'ACCEPTED', is_late FROM db.all_conversions
  UNION ALL
  SELECT received_at, 'tracking-events', publisher_id, 'ACCEPTED', is_late FROM db.all_tracking_events
  UNION ALL
  SELECT received_at, source_topic, publisher_id, reason, false FROM quarantine.all_rejected_events
)
SELECT date_trunc('hour', received_at AT TIME ZONE 'UTC') AS hour, source_topic, publisher_id, outcome,
  count(*) AS messages,
  count_if(is_late) AS late
FROM messages
GROUP BY 1, 2, 3, 4

-- The requests or bids that the rows to settle name.
SELECT request_id AS id, event_timestamp, :facts AS facts
FROM :table
WHERE (:in_reach) AND request_id IN (:ids)

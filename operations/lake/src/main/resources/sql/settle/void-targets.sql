SELECT :id AS event_id, exchange, advertiser_id, publisher_id, contains(warnings, :mark) AS is_resent,
  event_timestamp, source_partition, source_offset
FROM :table
WHERE :condition

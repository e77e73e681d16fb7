SELECT :id AS event_id, exchange, advertiser_id, publisher_id, event_timestamp, source_partition, source_offset
FROM :table
WHERE :condition

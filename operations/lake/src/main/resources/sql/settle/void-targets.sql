SELECT :id AS event_id, advertiser_id, event_timestamp, source_partition, source_offset
FROM :table
WHERE :id IN (:ids) AND (:advertiser IS NULL OR advertiser_id = :advertiser)

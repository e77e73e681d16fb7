-- The messages that have a row more than once.
SELECT :topic, source_partition, source_offset, received_at, 'a row was there more than once'
FROM :table
GROUP BY :key
HAVING count(*) > 1

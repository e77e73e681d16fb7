-- The messages whose id an earlier one has.
SELECT :topic AS source_topic, source_partition, source_offset, id
FROM (
  SELECT source_partition, source_offset, :id AS id, :ranking() OVER (
    PARTITION BY :identity ORDER BY received_at, source_partition, source_offset) AS arrival
  FROM :table
  WHERE source_row_index = 0)
WHERE arrival > 1

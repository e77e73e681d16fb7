-- The messages that an earlier one is identical to, in the columns that tell messages apart. That is rare, and so is a
-- shared id, so only messages with one are put together from their rows.
WITH suspects AS (
  SELECT :message_id AS id FROM :table WHERE :in_reach AND source_row_index = 0 GROUP BY 1 HAVING count(*) > 1),
messages AS (
  SELECT :id AS id, received_at, source_partition, source_offset, count_if(source_row_index = 0) AS copies,
    to_unixtime(min(event_timestamp)) AS time, bool_or(contains(warnings, :mark)) AS is_off_the_bill, min(:reason) AS reason,
    array_sort(array_agg(DISTINCT json_format(CAST(ROW(:identity) AS json)))) AS identity
  FROM :table
  WHERE :in_reach AND :message_id IN (SELECT id FROM suspects)
  GROUP BY 1, 2, 3, 4)
SELECT :topic AS source_topic, source_partition, source_offset, received_at, id, copies, is_off_the_bill,
  abs(time - earlier) <= :window_seconds AS is_resent, time = earlier AS is_exact
FROM (
  -- The one that stays is the one that settlement bills, or that a person has voided.
  SELECT *, lag(time) OVER (PARTITION BY identity ORDER BY is_off_the_bill,
    CASE reason WHEN 'VOIDED' THEN 0 WHEN 'HELD' THEN 2 ELSE 1 END, received_at, source_partition, source_offset) AS earlier
  FROM messages)
-- A pair belongs to the day of its later event.
WHERE time >= to_unixtime(:start) OR earlier >= to_unixtime(:start)

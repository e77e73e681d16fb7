-- The table as it was ten seconds ago, beside the table now. It needs a commit that old.
-- SELECT * FROM db."bid_requests$snapshots" lists the commits, and FOR VERSION AS OF takes one's snapshot_id.
-- It also takes upkeep's tags, such as '2030-01-15T08' and '2030-01-15', which reach back a week.
SELECT earlier.row_count AS rows_then, present.row_count AS rows_now, present.row_count - earlier.row_count AS added
FROM (
  SELECT count(*) AS row_count FROM db.bid_requests FOR TIMESTAMP AS OF current_timestamp - INTERVAL '10' SECOND
) earlier
CROSS JOIN (SELECT count(*) AS row_count FROM db.bid_requests) present

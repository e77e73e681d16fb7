-- Swaps stored sums for fresh ones in one commit. A source row either names an hour to delete, or is one to insert.
MERGE INTO :table stored
USING (
  SELECT NULL AS replaced_hour, * FROM (:sums)
  UNION ALL
  SELECT DISTINCT stored.hour, :nulls FROM :table stored WHERE :replaced) fresh
ON stored.hour = fresh.replaced_hour AND (:replaced)
WHEN MATCHED THEN DELETE
WHEN NOT MATCHED AND fresh.replaced_hour IS NULL THEN INSERT (:columns) VALUES (:values)

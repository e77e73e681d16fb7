-- Deletes all copies of a row and inserts one, as nothing tells the copies apart.
MERGE INTO :table stored
USING (
  SELECT *
  FROM (
    SELECT *, row_number() OVER (PARTITION BY :key ORDER BY :preference) AS copy_number,
      count(*) OVER (PARTITION BY :key) AS copy_count
    FROM :table)
  CROSS JOIN (VALUES true, false) AS step (deletes_copies)
  WHERE copy_count > 1 AND copy_number = 1) copies
ON deletes_copies AND :same_key
WHEN MATCHED THEN DELETE
WHEN NOT MATCHED AND NOT deletes_copies THEN INSERT VALUES (:columns_of_copy)

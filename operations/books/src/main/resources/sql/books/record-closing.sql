-- Of two MERGEs that overlap, Iceberg commits only one, where it would commit both INSERTs. A killed command's may still run.
MERGE INTO db.closings stored
USING (VALUES :period) due (period)
ON stored.period = due.period
WHEN NOT MATCHED THEN INSERT VALUES (:period, :time_zone, :start, :end, :books_start, now(), :accepted, :closing_id)

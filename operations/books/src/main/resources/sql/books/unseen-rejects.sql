-- The rejects of the month, and those of earlier months or of no known time that have come since the last closing.
(happened >= :start AND happened < :end)
OR (coalesce(happened >= :books_start AND happened < :start, true)
  AND coalesce(record_timestamp >= (SELECT max(closed_at) FROM db.closings), true))

-- The ledger's entries. Those of a closing that was killed before it was recorded do not count.
SELECT *,
  coalesce(day < element_at(CAST(CAST(json_parse(:expired) AS map(varchar, varchar)) AS map(varchar, date)),
    table_name || ' ' || period), false) AS is_expired
FROM db.statement_ledger
WHERE closing_id IN (SELECT closing_id FROM db.closings)

SELECT period NOT IN (SELECT period FROM db.statement_lines WHERE period IS NOT NULL)
  AND closing_id IN (SELECT closing_id FROM db.statement_ledger WHERE for_period = period OR (unbillable_reason IS NULL AND amount <> 0))
FROM db.closings

DELETE FROM db.statement_ledger
WHERE period IN (SELECT period FROM db.closings) AND closing_id NOT IN (SELECT closing_id FROM db.closings)

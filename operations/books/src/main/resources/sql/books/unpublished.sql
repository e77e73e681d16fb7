SELECT * FROM (:lines) WHERE period NOT IN (SELECT period FROM db.statement_lines WHERE period IS NOT NULL)

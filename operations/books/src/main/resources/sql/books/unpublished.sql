SELECT * FROM (:entries)
WHERE period NOT IN (SELECT period FROM db.statement_lines WHERE period IS NOT NULL)
ORDER BY party_type, party_id

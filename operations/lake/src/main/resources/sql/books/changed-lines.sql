-- Where the stored lines are not those that the ledger makes.
SELECT DISTINCT period, party_id, campaign_id, period IN (SELECT period FROM db.statement_lines) AS has_lines
FROM ((SELECT * FROM (:stored) EXCEPT ALL SELECT * FROM (:lines)) UNION ALL (SELECT * FROM (:lines) EXCEPT ALL SELECT * FROM (:stored)))
ORDER BY 1, 2, 3
LIMIT 10

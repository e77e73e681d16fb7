-- The statements of those months that come to anything, and have no invoice yet, in the order of their numbers.
SELECT period, party_type, party_id, currency, sum(amount)
FROM db.statement_lines
WHERE period IN (:periods) AND (period, party_type, party_id, currency) NOT IN (SELECT period, party_type, party_id, currency FROM db.invoices)
GROUP BY 1, 2, 3, 4
HAVING sum(amount) <> 0
ORDER BY 1, 2, 3, 4

-- The first numbers that are missing or doubled, or whose amounts are not those of their statement.
SELECT number FROM (
  SELECT if(number = previous + 1 OR number = previous, number, previous + 1) AS number,
    number = previous + 1 AND net = due AND total = net + tax AS is_right
  FROM (SELECT *, lag(number, 1, 0) OVER (ORDER BY number) AS previous FROM db.invoices)
  LEFT JOIN (SELECT period, party_type, party_id, currency, sum(amount) AS due FROM db.statement_lines GROUP BY 1, 2, 3, 4)
    USING (period, party_type, party_id, currency))
WHERE is_right IS DISTINCT FROM true
ORDER BY 1
LIMIT 10

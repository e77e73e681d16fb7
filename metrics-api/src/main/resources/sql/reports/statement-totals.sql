SELECT period, party_type, party_id, currency,
  sum(if(kind = 'CHARGE', amount + unbillable, 0)) AS gross,
  sum(if(kind = 'CHARGE', unbillable, 0)) AS unbillable,
  sum(if(kind = 'CHARGE', amount, 0)) AS net,
  sum(if(kind = 'CHARGE', 0, amount)) AS adjustments,
  sum(amount) AS total
FROM (:lines)
GROUP BY 1, 2, 3, 4

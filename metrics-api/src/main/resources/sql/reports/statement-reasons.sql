SELECT period, party_type, party_id, currency, reason, sum(part) AS unbillable
FROM stored CROSS JOIN UNNEST(unbillable) AS parts (reason, part)
WHERE kind = 'CHARGE'
GROUP BY 1, 2, 3, 4, 5

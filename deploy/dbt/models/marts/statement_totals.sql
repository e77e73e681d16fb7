WITH lines AS (
  SELECT *, kind = 'CHARGE' AS is_charge,
    coalesce(reduce(map_values(unbillable), CAST(0 AS decimal(24, 4)), (total, part) -> CAST(total + part AS decimal(24, 4)), total -> total), 0) AS left_out
  FROM {{ source_or_empty('statement_lines', {
    'period': 'varchar', 'party_type': 'varchar', 'party_id': 'varchar', 'currency': 'varchar', 'kind': 'varchar',
    'amount': 'decimal(24, 4)', 'amount_usd': 'decimal(32, 12)', 'unbillable': 'map(varchar, decimal(24, 4))'}) }}
)
SELECT period, party_type, party_id, currency,
  sum(if(is_charge, amount + left_out, 0)) AS gross,
  sum(if(is_charge, left_out, 0)) AS unbillable,
  sum(if(is_charge, amount, 0)) AS net,
  sum(if(is_charge, 0, amount)) AS adjustments,
  sum(amount) AS total,
  sum(amount_usd) AS total_usd
FROM lines
GROUP BY 1, 2, 3, 4

SELECT period, party_type, party_id, currency, campaign_id, kind, for_period, impressions, clicks, conversions, amount,
  reduce(map_values(unbillable), CAST(0 AS decimal(28, 4)), (sum, part) -> CAST(sum + part AS decimal(28, 4)), sum -> sum) AS unbillable,
  amount_usd,
  -- A month that was closed before there were terms has none of these.
  coalesce(item, 'MEDIA') AS item, coalesce(quantity, if(amount < 0, -1, 1)) AS quantity, coalesce(unit_price, abs(amount)) AS unit_price, note
FROM stored

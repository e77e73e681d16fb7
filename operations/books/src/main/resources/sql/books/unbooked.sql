-- What today's facts and terms come to, less what the ledger has for the same facts, in the ledger's columns.
WITH sums AS (
  SELECT for_period, table_name, day, local_date, party_type, party_id,
    if(party_type = 'ADVERTISER', campaign_id) AS campaign_id, priced_in, unbillable_reason,
    count(*) AS events,
    CAST(coalesce(sum(spend_usd), 0) AS decimal(28, 12)) AS spend_usd,
    CAST(sum(cost_per_mille) FILTER (WHERE spend_usd IS NOT NULL) AS decimal(32, 12)) AS cost_per_mille
  FROM (:events)
  CROSS JOIN UNNEST(ARRAY['ADVERTISER', 'PUBLISHER'], ARRAY[advertiser_id, publisher_id]) AS parties (party_type, party_id)
  WHERE party_id IS NOT NULL AND unbillable_reason IS DISTINCT FROM 'HELD'
  GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9),

terms AS (
  SELECT term[1] AS party_type, term[2] AS party_id, CAST(term[3] AS date) AS from_date, CAST(term[4] AS date) AS until_date,
    term[5] AS currency, CAST(term[6] AS decimal(7, 6)) AS share
  FROM UNNEST(CAST(json_parse(:terms) AS array(array(varchar)))) AS terms (term)),

agreed AS (
  SELECT sums.*, coalesce(own.currency, usual.currency, 'USD') AS currency,
    coalesce(own.share, usual.share, DECIMAL '1') AS share
  FROM sums
  LEFT JOIN terms own ON own.party_type = sums.party_type AND own.party_id = sums.party_id
    AND local_date >= own.from_date AND local_date < own.until_date
  LEFT JOIN terms usual ON usual.party_type = sums.party_type AND usual.party_id = '*'
    AND local_date >= usual.from_date AND local_date < usual.until_date),

both_sides AS (
  SELECT for_period, table_name, day, party_type, party_id, campaign_id, currency, unbillable_reason, events,
    CAST(spend_usd * share AS decimal(32, 12)) AS amount_usd,
    CASE
      WHEN currency = 'USD' OR spend_usd = 0 THEN CAST(spend_usd * share AS decimal(32, 12))
      WHEN currency = priced_in THEN CAST(CAST(cost_per_mille * share AS decimal(32, 12)) * DECIMAL '0.001' AS decimal(32, 12))
      WHEN rate IS NOT NULL
        THEN CAST(CAST(spend_usd * share AS decimal(28, 12)) / CAST(rate AS decimal(18, 9)) AS decimal(32, 12))
      ELSE fail(format('%s is billed in %s, which has no rate for %s. Add one to your own rates file.', party_id, currency, day))
    END AS amount
  FROM agreed
  LEFT JOIN (SELECT * FROM UNNEST(CAST(json_parse(:rates) AS map(varchar, varchar)))) rates (day_and_currency, rate)
    ON day_and_currency = to_iso8601(day) || currency
  UNION ALL
  SELECT for_period, table_name, day, party_type, party_id, campaign_id, currency, unbillable_reason, -events, -amount_usd, -amount
  FROM (:entries)
  WHERE NOT is_expired AND with_timezone(CAST(day AS timestamp), 'UTC') < :until)

SELECT :period AS period, for_period, table_name, day, party_type, party_id, campaign_id, currency, unbillable_reason,
  sum(events) AS events, CAST(sum(amount_usd) AS decimal(32, 12)) AS amount_usd, CAST(sum(amount) AS decimal(32, 12)) AS amount
FROM both_sides
GROUP BY 2, 3, 4, 5, 6, 7, 8, 9
HAVING sum(events) <> 0 OR sum(amount_usd) <> 0 OR sum(amount) <> 0

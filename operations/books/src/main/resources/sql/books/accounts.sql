-- Party by party, the sums of its events, and its entries in the ledger. Only the entries have a period.
SELECT * FROM (
  SELECT party_type, party_id, for_period, table_name, day, terms_date, party_campaign AS campaign_id, unbillable_reason, events,
    is_refund, revenue_day, cost_currency, is_attributed, revenue_currency, spend_usd, cost_per_mille, sales, revenue, revenue_usd,
    NULL AS period, NULL AS currency, item, NULL AS unit_price, NULL AS note, NULL AS quantity, NULL AS amount_usd, NULL AS amount,
    NULL AS lacks_facts
  FROM (:usage)
  UNION ALL
  SELECT party_type, party_id, for_period, table_name, day, terms_date, campaign_id, unbillable_reason, events,
    NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
    period, currency, item, unit_price, note, quantity, amount_usd, amount,
    is_expired OR :all_lack_facts OR with_timezone(CAST(day AS timestamp), 'UTC') >= :until
  FROM (:entries)
  WHERE :needs_entries)
WHERE :of_party
ORDER BY party_type, party_id

-- What a plan changes, by table and day: rows, those that move to another campaign, gross and billable spend, and how
-- much money moves in either direction or leaves its advertiser. A void is asked for, so it does not count there.
SELECT table_name, to_iso8601(date_trunc('day', event_timestamp)), count(*),
  count_if(element_at(old_facts, 'campaign_id') IS DISTINCT FROM element_at(new_facts, 'campaign_id')),
  sum(gross[2] - gross[1]),
  sum(billable[2] - billable[1]),
  sum(CASE
    WHEN element_at(old_facts, 'advertiser_id') <> coalesce(element_at(new_facts, 'advertiser_id'), '') THEN array_max(gross)
    WHEN 'VOIDED' IN (reasons[1], reasons[2]) THEN abs(gross[2] - gross[1])
    ELSE greatest(abs(gross[2] - gross[1]), abs(billable[2] - billable[1]))
  END)
FROM (
  SELECT *, zip_with(gross, reasons, (spend, reason) -> if(reason IS NULL, spend, 0)) AS billable
  FROM (
    SELECT *,
      transform(ARRAY[old_facts, new_facts], facts ->
        if(facts['is_test'] = 'true', 0, coalesce(CAST(element_at(facts, 'spend_usd') AS decimal(28, 12)), 0))) AS gross,
      transform(ARRAY[old_facts, new_facts], facts -> element_at(facts, 'unbillable_reason')) AS reasons
    FROM (
      -- A dry run has one plan for all its slices, which may overlap.
      SELECT table_name, event_timestamp, any_value(old_facts) AS old_facts, any_value(new_facts) AS new_facts
      FROM db.settlement_journal
      WHERE plan = :plan
      GROUP BY table_name, event_timestamp, source_partition, source_offset, received_at)))
GROUP BY 1, 2

-- What a plan changes, by table and day: rows, those that move to another campaign, and gross and billable spend.
SELECT table_name, to_iso8601(date_trunc('day', event_timestamp)), count(*),
  count_if(element_at(old_facts, 'campaign_id') IS DISTINCT FROM element_at(new_facts, 'campaign_id')),
  sum(if(new_facts['is_test'] = 'true', 0, new_spend) - if(old_facts['is_test'] = 'true', 0, old_spend)),
  sum(if(new_facts['is_test'] = 'true' OR element_at(new_facts, 'unbillable_reason') IS NOT NULL, 0, new_spend)
    - if(old_facts['is_test'] = 'true' OR element_at(old_facts, 'unbillable_reason') IS NOT NULL, 0, old_spend))
FROM (
  SELECT *,
    coalesce(CAST(element_at(old_facts, 'spend_usd') AS decimal(28, 12)), 0) AS old_spend,
    coalesce(CAST(element_at(new_facts, 'spend_usd') AS decimal(28, 12)), 0) AS new_spend
  FROM (
    -- A dry run has one plan for all its slices, which may overlap.
    SELECT table_name, event_timestamp, any_value(old_facts) AS old_facts, any_value(new_facts) AS new_facts
    FROM db.settlement_journal
    WHERE plan = :plan
    GROUP BY table_name, event_timestamp, source_partition, source_offset, received_at))
GROUP BY 1, 2

-- Records the old and new money of each row whose money, or who owes it, changes. Running it again adds nothing.
INSERT INTO db.audit_trail (logged_at, action, table_name, source_topic, source_partition, source_offset, period_start, detail)
SELECT :planned_at, 'SETTLED', table_name, split_part(table_name, '.', 2), source_partition, source_offset, event_timestamp,
  json_format(CAST(map(ARRAY['old', 'new'], money) AS json))
FROM (
  SELECT *, transform(ARRAY[old_facts, new_facts], facts -> map_filter(facts, (name, value) -> name IN (
    'spend_usd', 'revenue_usd', 'usd_rate', 'multiplier', 'win_currency', 'cost_currency', 'currency',
    'campaign_id', 'advertiser_id', 'publisher_id', 'is_test', 'unbillable_reason'))) AS money
  FROM db.settlement_journal
  WHERE plan = :plan)
WHERE money[1] <> money[2]
  AND NOT EXISTS (SELECT 1 FROM db.audit_trail WHERE logged_at = :planned_at AND action = 'SETTLED')

-- Records each row whose money, or who owes it, changes: that before and after, and whatever else of it changes, but
-- for what privacy has restricted. Running it again adds nothing.
INSERT INTO db.audit_trail (logged_at, action, table_name, source_topic, source_partition, source_offset, period_start, detail)
SELECT :planned_at, 'SETTLED', table_name, replace(split_part(table_name, '.', 2), '_', '-'), source_partition, source_offset, event_timestamp,
  json_format(CAST(map(ARRAY['old', 'new'], transform(ARRAY[old_facts, new_facts], facts ->
    map_filter(facts, (name, value) -> contains(money, name) OR (
      element_at(old_facts, name) IS DISTINCT FROM element_at(new_facts, name)
      AND name NOT IN ('user_id', 'is_coppa', 'is_gdpr', 'has_gdpr_consent', 'is_lmt', 'is_opted_out'))))) AS json))
FROM db.settlement_journal
CROSS JOIN (SELECT ARRAY[
  'spend_usd', 'revenue_usd', 'usd_rate', 'multiplier', 'win_currency', 'cost_currency', 'currency',
  'campaign_id', 'advertiser_id', 'publisher_id', 'is_test', 'unbillable_reason'] AS money)
WHERE plan = :plan
  AND any_match(money, name -> element_at(old_facts, name) IS DISTINCT FROM element_at(new_facts, name))
  AND NOT EXISTS (SELECT 1 FROM db.audit_trail WHERE logged_at = :planned_at AND action = 'SETTLED')

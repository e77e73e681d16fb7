-- Takes out of the audit trail what a plan has logged beyond the part of it that was applied.
DELETE FROM db.audit_trail
WHERE action = 'SETTLED' AND logged_at = :planned_at AND (table_name, source_partition, source_offset) NOT IN (
  SELECT table_name, source_partition, source_offset FROM db.settlement_journal WHERE plan = :part)

-- The changes of that time that can be undone, newest first.
SELECT to_iso8601(logged_at), if(bool_or(action = 'SETTLED'), 'settlement', 'reconciliation'), count(*),
  logged_at IN (SELECT period_start FROM db.audit_trail WHERE action = 'UNDONE'),
  array_agg(DISTINCT to_iso8601(date_trunc('day', period_start))) FILTER (WHERE action = 'SETTLED')
FROM db.audit_trail
WHERE action IN ('SETTLED', 'REMOVED_COPY', 'REMOVED_DUPLICATE', 'ADDED_DELTA') AND :in_times
GROUP BY logged_at
ORDER BY logged_at DESC
LIMIT 20

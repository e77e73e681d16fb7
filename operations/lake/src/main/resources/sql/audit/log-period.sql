INSERT INTO db.audit_trail (logged_at, action, table_name, period_start, detail)
VALUES (:time, :action, :table_name, :start, :detail)

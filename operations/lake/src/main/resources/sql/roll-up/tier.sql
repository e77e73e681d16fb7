-- The resolution that a row should have. What is coarse already stays so.
CASE
  WHEN resolution = 'DAY' OR window_start < :hours_since THEN 'DAY'
  WHEN resolution = 'HOUR' OR window_start < :minutes_since THEN 'HOUR'
  ELSE 'MINUTE'
END

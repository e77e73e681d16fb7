-- The days and rates that the events have, and how much of what is billable could not be billed.
SELECT for_period, to_iso8601(day), priced_in, usd_rate,
  count_if(is_billable),
  count_if(is_billable AND is_unpriced),
  count_if(is_ownerless),
  count_if(is_ownerless AND dataset = 'db.conversions'),
  coalesce(sum(spend_usd) FILTER (WHERE is_ownerless), 0),
  coalesce(sum(spend_usd) FILTER (WHERE is_billable AND for_period = :period AND publisher_id IS NULL), 0),
  count_if(unbillable_reason = 'HELD'),
  coalesce(sum(spend_usd) FILTER (WHERE unbillable_reason = 'HELD'), 0),
  count_if(is_recent),
  count_if(is_recent AND is_unpriced),
  count_if(is_recent AND is_ownerless),
  coalesce(sum(spend_usd) FILTER (WHERE is_recent AND is_ownerless), 0),
  count_if(is_billable AND is_refund AND order_timestamp IS NULL AND (for_period = :period OR is_recent)),
  count_if(unbillable_reason = 'NO_IMPRESSION' AND (for_period = :period OR is_new))
FROM (
  SELECT *, unbillable_reason IS NULL AS is_billable,
    unbillable_reason IS NULL AND advertiser_id IS NULL
      AND (spend_usd > 0 OR (replace(substr(dataset, 4), '_', '-') IN (:counted) AND (dataset <> 'db.conversions' OR is_attributed))) AS is_ownerless,
    unbillable_reason IS NULL AND is_new AS is_recent
  FROM (SELECT *, received_at >= (SELECT max(closed_at) FROM db.closings) AS is_new FROM (:events)))
GROUP BY 1, 2, 3, 4
ORDER BY 2, 1

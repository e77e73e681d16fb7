-- The days and rates that the events have, and how much of what is billable could not be billed. What an earlier
-- closing has seen, it has accepted.
SELECT for_period, to_iso8601(day), priced_in, usd_rate,
  count_if(is_billable),
  count_if(is_new),
  count_if(is_new AND is_unpriced),
  count_if(is_new AND is_ownerless),
  count_if(is_new AND is_ownerless AND dataset = 'db.conversions'),
  coalesce(sum(spend_usd) FILTER (WHERE is_new AND is_ownerless), 0),
  coalesce(sum(spend_usd) FILTER (WHERE is_new AND publisher_id IS NULL), 0),
  count_if(unbillable_reason = 'HELD'),
  coalesce(sum(spend_usd) FILTER (WHERE unbillable_reason = 'HELD'), 0)
FROM (
  SELECT *, unbillable_reason IS NULL AS is_billable,
    unbillable_reason IS NULL AND (for_period = :period OR received_at >= (SELECT max(closed_at) FROM db.closings)) AS is_new,
    advertiser_id IS NULL AND spend_usd > 0 AS is_ownerless
  FROM (:events))
GROUP BY 1, 2, 3, 4
ORDER BY 2, 1

-- How many of a month's own events its closing left off each statement, by reason.
SELECT party_type, party_id, currency, unbillable_reason AS reason,
  sum(if(dataset = 'db.impressions', events, 0)) AS impressions,
  sum(if(dataset = 'db.clicks', events, 0)) AS clicks,
  sum(if(dataset = 'db.conversions', events, 0)) AS conversions,
  sum(if(dataset = 'db.tracking_events', events, 0)) AS views
FROM (SELECT *, split_part(table_name, ' ', 1) AS dataset FROM (:entries))
WHERE period = :period AND for_period = :period AND unbillable_reason IS NOT NULL AND :of_party
GROUP BY 1, 2, 3, 4
HAVING sum(events) > 0
ORDER BY sum(events) DESC, 4

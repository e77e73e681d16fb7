-- How far each campaign's videos were played, as shares of those that started. Each type counts once for an impression.
SELECT advertiser_id, campaign_id,
  count_if(event_type = 'START') AS starts,
  1e0 * count_if(event_type = 'FIRST_QUARTILE') / count_if(event_type = 'START') AS first_quartile_rate,
  1e0 * count_if(event_type = 'MIDPOINT') / count_if(event_type = 'START') AS midpoint_rate,
  1e0 * count_if(event_type = 'THIRD_QUARTILE') / count_if(event_type = 'START') AS third_quartile_rate,
  1e0 * count_if(event_type = 'COMPLETE') / count_if(event_type = 'START') AS completion_rate
FROM db.tracking_events
WHERE unbillable_reason IS NULL
GROUP BY 1, 2
HAVING count_if(event_type = 'START') > 0
ORDER BY starts DESC

-- Each row counts twice: as an event in the minute in which it happened, and as a message in the one in which it came.
SELECT date_trunc('hour', :time) AS hour,
  :table_name AS table_name,
  date_trunc('minute', if(by_arrival, received_at, :time)) AS minute,
  :topic AS source_topic,
  :outcome AS outcome,
  count_if(NOT by_arrival AND :is_event) AS events,
  count_if(by_arrival AND :is_message) AS messages,
  count_if(by_arrival AND :is_message AND :is_late) AS late
FROM :view
CROSS JOIN UNNEST(ARRAY[false, true]) AS ways (by_arrival)
WHERE (:in_hours) AND (:condition)
GROUP BY 1, 3, 4, 5

SELECT source_topic, outcome, sum(messages), sum(late)
FROM (:counts)
WHERE minute >= :from AND minute < :to AND messages > 0
GROUP BY 1, 2
ORDER BY 1, 2

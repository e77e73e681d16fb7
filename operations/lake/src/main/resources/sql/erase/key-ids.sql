SELECT DISTINCT key_id
FROM :table
CROSS JOIN UNNEST(regexp_extract_all(array_join(:texts, ' '), '([\w.-]{1,32}):[0-9a-f]{32}', 1)) AS ids (key_id)

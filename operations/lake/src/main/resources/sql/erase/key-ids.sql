SELECT DISTINCT key_id
FROM :table
CROSS JOIN UNNEST(regexp_extract_all(json_format(CAST(ROW(:columns) AS json)), '"([\w.-]{1,32}):[0-9a-f]{32,64}"', 1)) AS ids (key_id)

version: 1.0.0
uuid: 412623a4-b036-5818-8349-9790f18130a9
database_uuid: 7b3c9342-a999-5e83-97f3-e2339ef6d5bc
table_name: funnel
description: One row per event, with its stage.
catalog: iceberg
schema: db
main_dttm_col: event_timestamp
sql: |
  SELECT event_timestamp, 'Requests' AS stage FROM db.all_bid_requests WHERE NOT is_test AND imp_index = 1
  UNION ALL SELECT event_timestamp, 'Impressions' FROM db.all_impressions WHERE NOT is_test
  UNION ALL SELECT event_timestamp, 'Clicks' FROM db.all_clicks WHERE NOT is_test
  UNION ALL SELECT event_timestamp, 'Conversions' FROM db.all_conversions WHERE NOT is_test AND attribution <> 'ORGANIC'
columns:
  - {column_name: event_timestamp, type: TIMESTAMP, groupby: true, filterable: true, is_dttm: true}
  - {column_name: stage, type: VARCHAR, groupby: true, filterable: true}
metrics:
  - {metric_name: events, verbose_name: Events, expression: "count(*)"}

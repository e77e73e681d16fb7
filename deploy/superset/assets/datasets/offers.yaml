version: 1.0.0
uuid: 8efcde93-2e18-503f-beea-b58775a95327
database_uuid: 7b3c9342-a999-5e83-97f3-e2339ef6d5bc
table_name: offers
description: One row per imp of a request, without tests.
catalog: iceberg
schema: db
main_dttm_col: event_timestamp
sql: |
  SELECT event_timestamp, imp_index, publisher_id, device_type,
    coalesce(device_geo_country, 'unknown') AS country,
    CASE WHEN imp_bidfloor_currency = 'USD' THEN CAST(floor(least(imp_bidfloor, 10) * 4) AS double) / 4 END AS floor_usd
  FROM db.all_bid_requests
  WHERE NOT is_test
columns:
  - {column_name: event_timestamp, type: TIMESTAMP, groupby: true, filterable: true, is_dttm: true}
  - {column_name: imp_index, type: INTEGER, groupby: true, filterable: true}
  - {column_name: publisher_id, type: VARCHAR, groupby: true, filterable: true}
  - {column_name: device_type, type: VARCHAR, groupby: true, filterable: true}
  - {column_name: country, type: VARCHAR, groupby: true, filterable: true}
  - {column_name: floor_usd, type: DOUBLE, groupby: true, filterable: true}
metrics:
  - {metric_name: requests, verbose_name: Requests, expression: "count_if(imp_index = 1)"}
  - {metric_name: imps, verbose_name: Imps, expression: "count(*)"}

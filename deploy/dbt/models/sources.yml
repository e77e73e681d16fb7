sources:
  - name: bidlake
    description: The pipeline's tables. Each column is described in the table itself.
    database: iceberg
    schema: db
    config:
      loaded_at_field: received_at
      freshness:
        warn_after: {count: 15, period: minute}
        error_after: {count: 2, period: hour}
    tables:
      - name: bid_requests
        identifier: all_bid_requests
        data_tests: [not_empty]
      - name: impressions
        identifier: all_impressions
        data_tests: [not_empty]
      - name: metrics_day
        description: Sums by day. Its window is a day's start, which says nothing of freshness.
        config: {freshness: null}
        data_tests: [not_empty]
      - name: supply_hours
        description: Sums by hour, which the first settlement makes.
        config: {freshness: null}
      - name: statement_lines
        description: The lines of closed months, which the first closing makes.
        config: {freshness: null}
      - name: margins
        description: Charges, spend and payouts by month, which upkeep makes.
        config: {freshness: null}

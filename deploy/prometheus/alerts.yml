# Each alert has a section of its name in docs/operations.md.
groups:
  - name: bidlake
    rules:
      - alert: TableStale
        expr: bidlake_table_freshness_seconds > 30
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Data for {{ $labels.table }} has been waiting for over 30 s."

      - alert: ManyDuplicates
        expr: >
          sum by (topic) (rate(bidlake_job_rejected_total{reason="DUPLICATE"}[5m]))
          / sum by (topic) (rate(bidlake_job_received_total[5m])) > 0.01
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 1% of {{ $labels.topic }} are duplicates."

      - alert: UnmatchedRising
        expr: >
          sum by (topic) (rate(bidlake_job_unmatched_total[10m])) / sum by (topic) (rate(bidlake_job_accepted_total[10m]))
          - (sum by (topic) (rate(bidlake_job_unmatched_total[1h] offset 30m))
            / sum by (topic) (rate(bidlake_job_accepted_total[1h] offset 30m)) >= 0
            or 0 * sum by (topic) (rate(bidlake_job_accepted_total[10m]))) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The share of {{ $labels.topic }} without a parent has risen by over 5 points."

      - alert: NotSettled
        expr: time() - bidlake_settled_until_seconds > 3600
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Settlement is over an hour behind."

      - alert: UpkeepFailing
        expr: time() - bidlake_upkeep_succeeded_seconds > 3600
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "No round of upkeep has succeeded for over an hour."

      - alert: VerificationFailed
        expr: bidlake_verification_failed == 1
        labels: {severity: critical}
        annotations:
          summary: "A day has failed its verification, or messages were deleted before theirs."

      - alert: NotVerified
        expr: time() - bidlake_verified_until_seconds > 30 * 3600
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "A day that ended over six hours ago is not verified."

      - alert: LagGrowing
        expr: bidlake_lag_records > 100000 and deriv(bidlake_lag_records[5m]) >= 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.reader }} is far behind, and not catching up."

      - alert: ConnectorFailed
        expr: max_over_time(bidlake_connector_failed[1m]) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "A task of connector {{ $labels.connector }} keeps failing."

      - alert: CheckpointsFailing
        expr: >
          increase(bidlake_job_checkpoints_failed_total[5m]) > 0
          and increase(bidlake_job_checkpoints_completed_total[2m]) == 0
        labels: {severity: critical}
        annotations:
          summary: "The job's checkpoints fail, so it commits nothing."

      - alert: DeadLetters
        expr: bidlake_dead_letters > 0
        labels: {severity: warning}
        annotations:
          summary: "Connector {{ $labels.connector }} has dead letters."

      - alert: DeliveryFailing
        expr: bidlake_delivery_failing == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.kind }} {{ $labels.name }} has been failing for 10 minutes."

      - alert: DeliveryDropped
        # The second half is for what a monitor drops before its first scrape.
        expr: >
          increase(bidlake_delivery_dropped_total[1h]) > 0
          or (bidlake_delivery_dropped_total > 0 unless bidlake_delivery_dropped_total offset 1h)
        labels: {severity: warning}
        annotations:
          summary: "A message for the {{ $labels.kind }} {{ $labels.name }} was given up."

      - alert: LiveReadsSlow
        # With a handful of reads, the 95th percentile is the slowest one.
        expr: >
          histogram_quantile(0.95, sum by (instance, le)
            (rate(bidlake_api_request_seconds_bucket{route="/api/v1/campaigns/{id}/live"}[5m]))) > 0.01
          and sum by (instance)
            (increase(bidlake_api_request_seconds_count{route="/api/v1/campaigns/{id}/live"}[5m])) >= 100
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 5% of the live reads at {{ $labels.instance }} take more than 10 ms."

      - alert: PipelineUnhealthy
        expr: bidlake_problems > 0 or up{job="bidlake"} == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "bidlake status names a problem, or the monitor is away."

      - alert: CollectorDown
        expr: up{job="bidlake-collector"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The collector at {{ $labels.instance }} does not answer."

      - alert: CollectorBacklog
        expr: >
          bidlake_collector_spool_age_seconds > 60
          or bidlake_collector_spool_bytes / bidlake_collector_spool_limit_bytes > 0.5
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Calls are waiting for Kafka in the spool of {{ $labels.instance }}."

      - alert: CollectorRefusing
        expr: >
          sum by (instance) (increase(bidlake_collector_calls_total{outcome="spool_full"}[5m])) > 0
          or max by (instance) (min_over_time(bidlake_collector_connections[1m]) / bidlake_collector_connection_limit) > 0.9
        labels: {severity: critical}
        annotations:
          summary: "The collector at {{ $labels.instance }} has no room in its spool, or hardly any for connections."

      - alert: CollectorBadLinks
        # Scanners send a few all the time.
        expr: >
          sum by (kind) (rate(bidlake_collector_calls_total{outcome=~"bad_signature|invalid"}[10m]))
          / sum by (kind) (rate(bidlake_collector_calls_total[10m])) > 0.05
          and sum by (kind) (increase(bidlake_collector_calls_total{outcome=~"bad_signature|invalid"}[10m])) >= 20
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 5% of the {{ $labels.kind }} URLs are refused."

      - alert: CollectorPricesUnreadable
        expr: sum by (exchange) (increase(bidlake_collector_unreadable_prices_total[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Prices of {{ $labels.exchange }} cannot be read, so its impressions are unpriced."

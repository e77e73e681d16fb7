# promtool test rules deploy/prometheus/alerts-test.yml
rule_files:
  - alerts.yml

tests:
  - name: TableStale
    interval: 1m
    input_series:
      - {series: 'bidlake_table_freshness_seconds{table="db.clicks"}', values: 0 31 45 60}
      - {series: 'bidlake_table_freshness_seconds{table="db.alerts"}', values: 0 30 30 30}
    alert_rule_test:
      - {alertname: TableStale, eval_time: 1m}
      - alertname: TableStale
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, table: db.clicks}
            exp_annotations: {summary: "Data for db.clicks has been waiting for over 30 s."}

  - name: UnmatchedRising
    interval: 1m
    input_series:
      - {series: 'bidlake_job_accepted_total{topic="impressions"}', values: 0+1000x130}
      - {series: 'bidlake_job_unmatched_total{topic="impressions"}', values: 0+10x100 1100+100x29}
      - {series: 'bidlake_job_accepted_total{topic="clicks"}', values: 0+1000x130}
      - {series: 'bidlake_job_unmatched_total{topic="clicks"}', values: 0+300x130}
    alert_rule_test:
      - {alertname: UnmatchedRising, eval_time: 100m}
      - alertname: UnmatchedRising
        eval_time: 125m
        exp_alerts:
          - exp_labels: {severity: warning, topic: impressions}
            exp_annotations: {summary: "The share of impressions without a parent has risen by over 5 points."}

  - name: NotSettled
    interval: 1m
    input_series:
      - {series: bidlake_settled_until_seconds, values: 0+60x60 3600x90}
    alert_rule_test:
      - {alertname: NotSettled, eval_time: 120m}
      - alertname: NotSettled
        eval_time: 140m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Settlement is over an hour behind."}

  - name: UpkeepFailing
    interval: 1m
    input_series:
      - {series: bidlake_upkeep_succeeded_seconds, values: 0+60x60 3600x90}
    alert_rule_test:
      - {alertname: UpkeepFailing, eval_time: 120m}
      - alertname: UpkeepFailing
        eval_time: 140m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "No round of upkeep has succeeded for over an hour."}

  - name: Verification
    interval: 1m
    input_series:
      - {series: bidlake_verified_until_seconds, values: 0x1900}
      - {series: bidlake_verification_failed, values: 0x10 1x10}
    alert_rule_test:
      - {alertname: VerificationFailed, eval_time: 5m}
      - alertname: VerificationFailed
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "A day has failed its verification, or messages were deleted before theirs."}
      - {alertname: NotVerified, eval_time: 29h}
      - alertname: NotVerified
        eval_time: 31h
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A day that ended over six hours ago is not verified."}

  - name: ManyDuplicates
    interval: 1m
    input_series:
      - {series: 'bidlake_job_received_total{topic="clicks"}', values: 0+1000x20}
      - {series: 'bidlake_job_rejected_total{topic="clicks", reason="DUPLICATE"}', values: 0+11x20}
      - {series: 'bidlake_job_received_total{topic="impressions"}', values: 0+1000x20}
      - {series: 'bidlake_job_rejected_total{topic="impressions", reason="DUPLICATE"}', values: 0+9x20}
      - {series: 'bidlake_job_rejected_total{topic="impressions", reason="MALFORMED"}', values: 0+90x20}
    alert_rule_test:
      - {alertname: ManyDuplicates, eval_time: 5m}
      - alertname: ManyDuplicates
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, topic: clicks}
            exp_annotations: {summary: "Over 1% of clicks are duplicates."}

  - name: LagGrowing
    interval: 1m
    input_series:
      - {series: 'bidlake_lag_records{reader="job"}', values: 200000+1000x20}
      - {series: 'bidlake_lag_records{reader="connector clicks"}', values: 900000-1000x20}
    alert_rule_test:
      - {alertname: LagGrowing, eval_time: 3m}
      - alertname: LagGrowing
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, reader: job}
            exp_annotations: {summary: "The job is far behind, and not catching up."}

  - name: ConnectorFailed
    interval: 1m
    input_series:
      - {series: 'bidlake_connector_failed{connector="clicks"}', values: 1x10}
      - {series: 'bidlake_connector_failed{connector="alerts"}', values: 1 0x10}
    alert_rule_test:
      - {alertname: ConnectorFailed, eval_time: 1m}
      - alertname: ConnectorFailed
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, connector: clicks}
            exp_annotations: {summary: "A task of connector clicks keeps failing."}

  - name: CheckpointsFailing
    interval: 1m
    input_series:
      - {series: 'bidlake_job_checkpoints_failed_total', values: 0+1x10}
      - {series: 'bidlake_job_checkpoints_completed_total', values: 0+30x4 120x6}
    alert_rule_test:
      - {alertname: CheckpointsFailing, eval_time: 3m}
      - alertname: CheckpointsFailing
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The job's checkpoints fail, so it commits nothing."}

  - name: DeadLetters
    interval: 1m
    input_series:
      - {series: 'bidlake_dead_letters{connector="clicks"}', values: 0 0 1}
    alert_rule_test:
      - {alertname: DeadLetters, eval_time: 1m}
      - alertname: DeadLetters
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: warning, connector: clicks}
            exp_annotations: {summary: "Connector clicks has dead letters."}

  - name: DeliveryFailing
    interval: 1m
    input_series:
      - {series: 'bidlake_delivery_failing{kind="receiver", name="ad-ops"}', values: 1x20}
      - {series: 'bidlake_delivery_failing{kind="report", name="daily"}', values: 1x8 0x11}
    alert_rule_test:
      - {alertname: DeliveryFailing, eval_time: 8m}
      - alertname: DeliveryFailing
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning, kind: receiver, name: ad-ops}
            exp_annotations: {summary: "The receiver ad-ops has been failing for 10 minutes."}

  - name: DeliveryDropped
    interval: 1m
    input_series:
      - {series: 'bidlake_delivery_dropped_total{kind="receiver", name="ad-ops"}', values: 0x70 1x80}
      - {series: 'bidlake_delivery_dropped_total{kind="report", name="daily"}', values: 1x150}
    alert_rule_test:
      - alertname: DeliveryDropped
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: warning, kind: report, name: daily}
            exp_annotations: {summary: "A message for the report daily was given up."}
      - alertname: DeliveryDropped
        eval_time: 75m
        exp_alerts:
          - exp_labels: {severity: warning, kind: receiver, name: ad-ops}
            exp_annotations: {summary: "A message for the receiver ad-ops was given up."}
      - {alertname: DeliveryDropped, eval_time: 140m}

  - name: LiveReadsSlow
    interval: 1m
    input_series:
      - {series: 'bidlake_api_request_seconds_bucket{instance="slow", route="/api/v1/campaigns/{id}/live", le="0.01"}', values: 0+94x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="slow", route="/api/v1/campaigns/{id}/live", le="0.025"}', values: 0+100x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="slow", route="/api/v1/campaigns/{id}/live", le="+Inf"}', values: 0+100x20}
      - {series: 'bidlake_api_request_seconds_count{instance="slow", route="/api/v1/campaigns/{id}/live"}', values: 0+100x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="fast", route="/api/v1/campaigns/{id}/live", le="0.01"}', values: 0+96x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="fast", route="/api/v1/campaigns/{id}/live", le="0.025"}', values: 0+100x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="fast", route="/api/v1/campaigns/{id}/live", le="+Inf"}', values: 0+100x20}
      - {series: 'bidlake_api_request_seconds_count{instance="fast", route="/api/v1/campaigns/{id}/live"}', values: 0+100x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="fast", route="/api/v1/metrics", le="0.01"}', values: 0+0x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="fast", route="/api/v1/metrics", le="0.025"}', values: 0+100x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="fast", route="/api/v1/metrics", le="+Inf"}', values: 0+100x20}
      - {series: 'bidlake_api_request_seconds_count{instance="fast", route="/api/v1/metrics"}', values: 0+100x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="idle", route="/api/v1/campaigns/{id}/live", le="0.01"}', values: 0+0x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="idle", route="/api/v1/campaigns/{id}/live", le="0.025"}', values: 0+2x20}
      - {series: 'bidlake_api_request_seconds_bucket{instance="idle", route="/api/v1/campaigns/{id}/live", le="+Inf"}', values: 0+2x20}
      - {series: 'bidlake_api_request_seconds_count{instance="idle", route="/api/v1/campaigns/{id}/live"}', values: 0+2x20}
    alert_rule_test:
      - {alertname: LiveReadsSlow, eval_time: 8m}
      - alertname: LiveReadsSlow
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: slow}
            exp_annotations: {summary: "Over 5% of the live reads at slow take more than 10 ms."}

  - name: PipelineUnhealthy
    interval: 1m
    input_series:
      - {series: 'bidlake_problems', values: 0 1x10}
    alert_rule_test:
      - {alertname: PipelineUnhealthy, eval_time: 3m}
      - alertname: PipelineUnhealthy
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "bidlake status names a problem, or the monitor is away."}

  - name: CollectorDown
    interval: 1m
    input_series:
      - {series: 'up{job="bidlake-collector", instance="a"}', values: 1 1 0 0 0}
    alert_rule_test:
      - {alertname: CollectorDown, eval_time: 2m}
      - alertname: CollectorDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, job: bidlake-collector, instance: a}
            exp_annotations: {summary: "The collector at a does not answer."}

  - name: CollectorBacklog
    interval: 1m
    input_series:
      - {series: 'bidlake_collector_spool_age_seconds{instance="old"}', values: 0 30 90 150 210}
      - {series: 'bidlake_collector_spool_age_seconds{instance="well"}', values: 0 0 90 0 0}
      - {series: 'bidlake_collector_spool_bytes{instance="large"}', values: 0 10 60 70 80}
      - {series: 'bidlake_collector_spool_limit_bytes{instance="large"}', values: 100x4}
    alert_rule_test:
      - {alertname: CollectorBacklog, eval_time: 2m}
      - alertname: CollectorBacklog
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, instance: old}
            exp_annotations: {summary: "Calls are waiting for Kafka in the spool of old."}
          - exp_labels: {severity: warning, instance: large}
            exp_annotations: {summary: "Calls are waiting for Kafka in the spool of large."}

  - name: CollectorRefusing
    interval: 1m
    input_series:
      - {series: 'bidlake_collector_calls_total{instance="full", kind="click", outcome="spool_full"}', values: 0 0 0 1 1}
      - {series: 'bidlake_collector_calls_total{instance="well", kind="click", outcome="accepted"}', values: 0+9x4}
      - {series: 'bidlake_collector_connections{instance="crowded"}', values: 5 5 5 100 100}
      - {series: 'bidlake_collector_connection_limit{instance="crowded"}', values: 100x4}
    alert_rule_test:
      - {alertname: CollectorRefusing, eval_time: 2m}
      - alertname: CollectorRefusing
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, instance: full}
            exp_annotations: {summary: "The collector at full has no room in its spool, or hardly any for connections."}
          - exp_labels: {severity: critical, instance: crowded}
            exp_annotations: {summary: "The collector at crowded has no room in its spool, or hardly any for connections."}

  - name: CollectorBadLinks
    interval: 1m
    input_series:
      - {series: 'bidlake_collector_calls_total{kind="impression", outcome="accepted"}', values: 0+900x30}
      - {series: 'bidlake_collector_calls_total{kind="impression", outcome="bad_signature"}', values: 0+100x30}
      - {series: 'bidlake_collector_calls_total{kind="click", outcome="accepted"}', values: 0+900x30}
      - {series: 'bidlake_collector_calls_total{kind="click", outcome="bad_signature"}', values: 0+10x30}
      - {series: 'bidlake_collector_calls_total{kind="conversion", outcome="invalid"}', values: 0+1x30}
    alert_rule_test:
      - {alertname: CollectorBadLinks, eval_time: 5m}
      - alertname: CollectorBadLinks
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, kind: impression}
            exp_annotations: {summary: "Over 5% of the impression URLs are refused."}

  - name: CollectorPricesUnreadable
    interval: 1m
    input_series:
      - {series: 'bidlake_collector_unreadable_prices_total{exchange="adx"}', values: 0 0 0 3x20}
    alert_rule_test:
      - {alertname: CollectorPricesUnreadable, eval_time: 2m}
      - alertname: CollectorPricesUnreadable
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, exchange: adx}
            exp_annotations: {summary: "Prices of adx cannot be read, so its impressions are unpriced."}
      - {alertname: CollectorPricesUnreadable, eval_time: 20m}

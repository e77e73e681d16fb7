# prometheus --config.file=deploy/prometheus/prometheus.yml --web.listen-address=127.0.0.1:9090
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: bidlake
    static_configs:
      - targets: ["127.0.0.1:9404"]
  # If the API has tokens, add an operator's: authorization: {credentials_file: FILE}
  - job_name: bidlake-api
    static_configs:
      - targets: ["127.0.0.1:8090"]
  - job_name: bidlake-collector
    static_configs:
      - targets: ["127.0.0.1:8071"]

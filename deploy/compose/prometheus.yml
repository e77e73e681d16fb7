global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: bidlake
    static_configs:
      - targets: ["monitor:9404"]
  - job_name: bidlake-api
    authorization: {credentials_file: /run/secrets/api-tokens}
    static_configs:
      - targets: ["api:8090"]
  - job_name: bidlake-collector
    static_configs:
      - targets: ["collector:8071"]

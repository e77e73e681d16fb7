# deploy/compose/secrets && docker compose up --wait
#
# With --profile       Port                           User     Password, in .env
#   superset           8088                           admin    BIDLAKE_SUPERSET_PASSWORD
#   cloudbeaver        8978                           bidlake  BIDLAKE_CLOUDBEAVER_PASSWORD
#   monitoring         Grafana 3000, Prometheus 9090  admin    BIDLAKE_GRAFANA_PASSWORD
#
# Edits of connectors/ or sql/: docker compose run --rm apply
# The traffic: set EVENTS_PER_SECOND in .env.
# Your rates: add config/rates.csv, and name it as job.rates in deploy/compose/profile.properties.
# Your budgets: put --budgets /etc/bidlake/config/budgets.csv in BIDLAKE_JOB_OPTIONS, in .env.
# Alerts and reports: put their files in config/, and their secrets in deliveries.env, beside .env. A report's token is
#   the placeholder for directory:/run/secrets:api-tokens, and its folder needs a volume.
# The collector, on port 8070: sign URLs with BIDLAKE_COLLECTOR_KEY from .env, or docker compose exec collector bidlake link.
#   Put the variables of exchanges.json in exchanges.env.
# The job's options or code, which a restart does not change: run docker compose exec job flink stop JOB_ID, set
#   BIDLAKE_FLINK_OPTIONS="--fromSavepoint PATH" to the path that it prints, run up --build, and remove the setting.
name: bidlake

x-service: &service
  restart: unless-stopped
  # Unlike the default driver, this one rotates.
  logging: {driver: local}

x-probe: &probe
  interval: 10s
  timeout: 10s
  start_period: 5m

x-profile: &profile ./deploy/compose/profile.properties:/etc/bidlake/profile.properties:ro

x-lake-secrets: &lake-secrets
  BIDLAKE_CATALOG_SECRET: ${BIDLAKE_CATALOG_SECRET:?run deploy/compose/secrets}
  BIDLAKE_S3_SECRET: &s3-secret ${BIDLAKE_S3_SECRET:?run deploy/compose/secrets}

x-connector-secrets: &connector-secrets
  <<: *lake-secrets
  BIDLAKE_PSEUDONYM_KEY: ${BIDLAKE_PSEUDONYM_KEY:?run deploy/compose/secrets}

x-cli: &cli
  <<: *service
  build: {context: ., dockerfile: deploy/compose/Dockerfile, target: cli}
  environment:
    <<: *connector-secrets
    BIDLAKE_PROFILE: /etc/bidlake/profile.properties
  volumes:
    - *profile
    - ./config:/etc/bidlake/config:ro
    - ./connectors:/opt/bidlake/connectors:ro
    - ./sql:/opt/bidlake/sql:ro
  depends_on:
    apply: {condition: service_completed_successfully}

x-catalog-database: &catalog-database
  POLARIS_PERSISTENCE_TYPE: relational-jdbc
  QUARKUS_DATASOURCE_JDBC_URL: jdbc:postgresql://postgres:5432/polaris
  QUARKUS_DATASOURCE_USERNAME: polaris
  QUARKUS_DATASOURCE_PASSWORD: &postgres-password ${BIDLAKE_POSTGRES_PASSWORD:?run deploy/compose/secrets}

x-flink: &flink
  <<: *service
  build: {context: ., dockerfile: deploy/compose/Dockerfile, target: job}
  environment:
    # The image takes every line for a setting, so there can be no comments among them.
    FLINK_PROPERTIES: |
      jobmanager.rpc.address: job
      rest.address: job
      web.submit.enable: false
      metrics.fetcher.update-interval: 1s
      jobmanager.memory.process.size: 1g
      taskmanager.memory.process.size: 2g
      high-availability.type: zookeeper
      high-availability.zookeeper.quorum: zookeeper:2181
      high-availability.cluster-id: bidlake
      high-availability.storageDir: file:///var/lib/flink/recovery
      state.backend.type: rocksdb
      state.backend.rocksdb.use-bloom-filter: true
      state.backend.rocksdb.compaction.style: UNIVERSAL
      state.backend.rocksdb.options-factory: io.bidlake.job.RocksDbOptions
      state.backend.rocksdb.compression.per.level: [NO_COMPRESSION, LZ4_COMPRESSION]
      execution.checkpointing.interval: 2s
      execution.checkpointing.incremental: true
      execution.checkpointing.dir: file:///var/lib/flink/checkpoints
      execution.checkpointing.savepoint-dir: file:///var/lib/flink/savepoints
      execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
      restart-strategy.type: exponential-delay
      restart-strategy.exponential-delay.max-backoff: 10s
  volumes:
    - *profile
    - ./config:/etc/bidlake/config:ro
    - ./deploy/compose/log4j2.properties:/opt/flink/conf/log4j-console.properties:ro
    - flink:/var/lib/flink

services:
  kafka:
    <<: *service
    image: apache/kafka:4.2.1
    ports: ["127.0.0.1:9092:9092"]
    volumes:
      - ./deploy/compose/kafka.properties:/mnt/shared/config/server.properties:ro
      - kafka:/var/lib/kafka/data
    healthcheck:
      <<: *probe
      # It starts a JVM.
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 30s
      timeout: 30s

  registry:
    <<: *service
    image: confluentinc/cp-schema-registry:8.3.2
    ports: ["127.0.0.1:8081:8081"]
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: kafka:19092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: "1"
    depends_on:
      kafka: {condition: service_healthy}
    healthcheck:
      <<: *probe
      # The image has neither curl nor wget.
      test: [CMD, bash, -c, "</dev/tcp/127.0.0.1/8081"]

  s3:
    <<: *service
    image: rustfs/rustfs:1.0.1
    ports: ["127.0.0.1:9000:9000"]
    environment:
      RUSTFS_ACCESS_KEY: bidlake
      RUSTFS_SECRET_KEY: *s3-secret
      RUSTFS_CONSOLE_ENABLE: "false"
    volumes:
      - s3:/data
    healthcheck:
      <<: *probe
      test: [CMD, curl, -fsS, "http://127.0.0.1:9000/health"]

  postgres:
    <<: *service
    image: postgres:18.6-alpine
    environment:
      POSTGRES_DB: polaris
      POSTGRES_USER: polaris
      POSTGRES_PASSWORD: *postgres-password
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      <<: *probe
      # Over TCP, because the server that sets a new database up answers on the socket, and then stops.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=polaris]

  # It leaves a realm that exists as it is.
  catalog-bootstrap:
    image: apache/polaris-admin-tool:1.7.0
    command:
      - bootstrap
      - --realm=POLARIS
      - --credential=POLARIS,root,${BIDLAKE_CATALOG_SECRET:?run deploy/compose/secrets}
    environment: *catalog-database
    depends_on:
      postgres: {condition: service_healthy}

  catalog:
    <<: *service
    image: apache/polaris:1.7.0
    ports: ["127.0.0.1:8181:8181"]
    # Its heap is a share of this.
    mem_limit: 1g
    environment:
      <<: *catalog-database
      AWS_REGION: us-east-1
      AWS_ACCESS_KEY_ID: bidlake
      AWS_SECRET_ACCESS_KEY: *s3-secret
      # By default each start makes a new key, which voids the tokens that clients hold.
      polaris.authentication.token-broker.type: symmetric-key
      polaris.authentication.token-broker.symmetric-key.secret: ${BIDLAKE_CATALOG_SIGNING_KEY:?run deploy/compose/secrets}
      quarkus.http.access-log.enabled: "false"
    depends_on:
      catalog-bootstrap: {condition: service_completed_successfully}
      s3: {condition: service_healthy}
    healthcheck:
      <<: *probe
      test: [CMD, curl, -fsS, "http://127.0.0.1:8182/q/health"]

  trino:
    <<: *service
    # The image has a health check of its own.
    image: trinodb/trino:483
    ports: ["127.0.0.1:8080:8080"]
    # Its heap is 80% of this, or else of the machine.
    mem_limit: 4g
    environment: *lake-secrets
    volumes:
      - ./deploy/compose/trino/config.properties:/etc/trino/config.properties:ro
      - ./deploy/compose/trino/iceberg.properties:/etc/trino/catalog/iceberg.properties:ro
    depends_on:
      catalog: {condition: service_healthy}
    healthcheck: *probe

  connect:
    <<: *service
    build: {context: ., dockerfile: deploy/compose/Dockerfile, target: connect}
    # The Iceberg sink takes its Kafka settings from the file that is named here.
    command: [/etc/bidlake/connect.properties]
    ports: ["127.0.0.1:8083:8083"]
    environment:
      <<: *connector-secrets
      KAFKA_LOG4J_OPTS: -Dlog4j2.configurationFile=/etc/bidlake/log4j2.properties
      KAFKA_OPTS: -XX:+ExitOnOutOfMemoryError
    volumes:
      - ./deploy/compose/connect.properties:/etc/bidlake/connect.properties:ro
      - ./deploy/compose/log4j2.properties:/etc/bidlake/log4j2.properties:ro
    depends_on:
      registry: {condition: service_healthy}
      catalog: {condition: service_healthy}
    healthcheck:
      <<: *probe
      test: [CMD, wget, -qO-, "http://127.0.0.1:8083/health"]

  apply:
    <<: *cli
    command: [apply]
    restart: "no"
    depends_on:
      connect: {condition: service_healthy}
      trino: {condition: service_healthy}

  # It remembers the job's last checkpoint for a JobManager that starts again. The job refuses to start without that.
  zookeeper:
    <<: *service
    image: zookeeper:3.9.5
    environment:
      ZOO_ADMINSERVER_ENABLED: "false"
      # In hours. Every checkpoint adds to its log.
      ZOO_AUTOPURGE_PURGEINTERVAL: "1"
      ZOO_4LW_COMMANDS_WHITELIST: srvr
    volumes:
      - zookeeper:/data
      - zookeeper-log:/datalog
    healthcheck:
      <<: *probe
      test: [CMD-SHELL, "echo srvr | nc -w 2 127.0.0.1 2181 | grep -q Mode"]

  # Flink's JobManager.
  job:
    <<: *flink
    # Flink reads its own options up to the first that it does not know, and the job the rest.
    command: >-
      standalone-job --job-classname io.bidlake.job.EnrichJob ${BIDLAKE_FLINK_OPTIONS:-}
      --profile /etc/bidlake/profile.properties
      --transaction-timeout 7d
      --rules /etc/bidlake/config/content-rules.json
      --rates /etc/bidlake/config/rates.csv
      --budgets /etc/bidlake/config/example-budgets.csv
      --columns /etc/bidlake/config/columns.json
      --mappings /etc/bidlake/config/mappings.json
      --privacy /etc/bidlake/config/privacy.json
      ${BIDLAKE_JOB_OPTIONS:-}
    ports: ["127.0.0.1:8082:8081"]
    depends_on:
      apply: {condition: service_completed_successfully}
      zookeeper: {condition: service_healthy}
    healthcheck:
      <<: *probe
      test: [CMD-SHELL, "wget -qO- http://127.0.0.1:8081/jobs/overview | grep -q RUNNING"]

  taskmanager:
    <<: *flink
    command: [taskmanager]
    depends_on:
      job: {condition: service_started}
    healthcheck:
      <<: *probe
      test: [CMD-SHELL, "wget -qO- http://job:8081/taskmanagers | grep -q dataPort"]

  generator:
    <<: *cli
    command: [generate, --rate, "${EVENTS_PER_SECOND:-50}"]
    environment:
      BIDLAKE_PROFILE: /etc/bidlake/profile.properties
    stop_grace_period: 20s

  api:
    <<: *cli
    command: [api, --host, 0.0.0.0, --tokens, /run/secrets/api-tokens]
    ports: ["127.0.0.1:8090:8090"]
    secrets: [api-tokens]
    healthcheck:
      <<: *probe
      test: [CMD, wget, -qO-, "http://127.0.0.1:8090/health"]

  monitor:
    <<: *cli
    command: [monitor, --host, 0.0.0.0, "--", --every, 5m]
    ports: ["127.0.0.1:9404:9404"]
    # Reports take their token from here. Variables for the other secrets of deliveries go into the file below.
    secrets: [api-tokens]
    env_file:
      - {path: deliveries.env, required: false}
    healthcheck:
      <<: *probe
      test: [CMD, wget, -qO-, "http://127.0.0.1:9404/health"]

  # It is meant to face the internet, so it gets none of the lake's secrets.
  collector:
    <<: *cli
    command: [collect, --host, 0.0.0.0, --spool, /var/lib/bidlake/spool]
    ports: ["127.0.0.1:8070:8070"]
    # Its metrics.
    expose: ["8071"]
    environment:
      BIDLAKE_PROFILE: /etc/bidlake/profile.properties
      BIDLAKE_JAVA_OPTS: -Xmx256m -XX:+ExitOnOutOfMemoryError
    secrets: [collector-keys]
    # The variables that exchanges.json names.
    env_file:
      - {path: exchanges.env, required: false}
    volumes:
      - *profile
      - ./config:/etc/bidlake/config:ro
      - spool:/var/lib/bidlake
    healthcheck:
      <<: *probe
      test: [CMD, wget, -qO-, "http://127.0.0.1:8071/health"]

  superset:
    <<: *service
    profiles: [superset]
    build: {context: ., dockerfile: deploy/compose/Dockerfile, target: superset}
    ports: ["127.0.0.1:8088:8088"]
    environment:
      BIDLAKE_SUPERSET_INSTALLED: "true"
      BIDLAKE_SUPERSET_HOST: 0.0.0.0
      BIDLAKE_SUPERSET_PASSWORD: ${BIDLAKE_SUPERSET_PASSWORD:?run deploy/compose/secrets}
      BIDLAKE_TRINO_HOST: trino
      BIDLAKE_TRINO_PORT: "8080"
      SUPERSET_HOME: /app/superset_home
      SUPERSET_SECRET_KEY: ${BIDLAKE_SUPERSET_SECRET_KEY:?run deploy/compose/secrets}
    volumes:
      - superset:/app/superset_home
    depends_on:
      apply: {condition: service_completed_successfully}
    healthcheck:
      <<: *probe
      test: [CMD, curl, -fsS, "http://127.0.0.1:8088/health"]

  cloudbeaver:
    <<: *service
    profiles: [cloudbeaver]
    image: dbeaver/cloudbeaver:26.2.4
    ports: ["127.0.0.1:8978:8978"]
    environment:
      CB_SERVER_NAME: bidlake
      CB_SERVER_URL: http://127.0.0.1:8978
      CB_ADMIN_NAME: bidlake
      CB_ADMIN_PASSWORD: ${BIDLAKE_CLOUDBEAVER_PASSWORD:?run deploy/compose/secrets}
    volumes:
      # A new workspace starts with a copy of this.
      - ./deploy/compose/cloudbeaver.json:/opt/cloudbeaver/conf/initial-data-sources.conf:ro
      - cloudbeaver:/opt/cloudbeaver/workspace
    depends_on:
      trino: {condition: service_healthy}
    healthcheck:
      <<: *probe
      test: [CMD, bash, -c, "</dev/tcp/127.0.0.1/8978"]

  prometheus:
    <<: *service
    profiles: [monitoring]
    image: prom/prometheus:v3.14.0
    ports: ["127.0.0.1:9090:9090"]
    secrets: [api-tokens]
    volumes:
      - ./deploy/compose/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus
    healthcheck:
      <<: *probe
      test: [CMD, wget, -qO-, "http://127.0.0.1:9090/-/ready"]

  grafana:
    <<: *service
    profiles: [monitoring]
    image: grafana/grafana:13.2.4
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${BIDLAKE_GRAFANA_PASSWORD:?run deploy/compose/secrets}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/pipeline.json
    volumes:
      - ./deploy/compose/grafana/datasources.yml:/etc/grafana/provisioning/datasources/bidlake.yml:ro
      - ./deploy/compose/grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/bidlake.yml:ro
      - ./deploy/grafana:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    depends_on:
      prometheus: {condition: service_healthy}
    healthcheck:
      <<: *probe
      test: [CMD, wget, -qO-, "http://127.0.0.1:3000/api/health"]

secrets:
  api-tokens:
    environment: BIDLAKE_API_TOKEN
  collector-keys:
    environment: BIDLAKE_COLLECTOR_KEY

volumes:
  cloudbeaver:
  flink:
  grafana:
  kafka:
  postgres:
  prometheus:
  s3:
  spool:
  superset:
  zookeeper:
  zookeeper-log:

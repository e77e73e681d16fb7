# The job, for the Flink Kubernetes Operator 1.15. Replace the image, the bucket and the addresses.
# With your rates.csv and budgets.csv in config/, run first: kubectl create configmap bidlake-config --from-file=config
# Deleting the FlinkDeployment forgets the last checkpoint: give its path to the next one as job.initialSavepointPath.
apiVersion: v1
kind: ConfigMap
metadata:
  name: bidlake-job-profile
data:
  profile.properties: |
    kafka.bootstrap.servers=kafka-kafka-bootstrap:9093
    kafka.security.protocol=SASL_SSL
    kafka.sasl.mechanism=SCRAM-SHA-512
    kafka.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required username="bidlake" password="${env:BIDLAKE_KAFKA_PASSWORD}";
    kafka.ssl.truststore.type=PEM
    kafka.ssl.truststore.certificates=${env:BIDLAKE_KAFKA_CA}
    registry.schema.registry.url=http://registry:8081
---
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: bidlake-enrich
spec:
  image: registry.example.com/bidlake-job:VERSION
  flinkVersion: v2_2
  # The operator's chart makes this account. Give it access to the bucket.
  serviceAccount: flink
  flinkConfiguration:
    high-availability.type: kubernetes
    high-availability.storageDir: s3://example-flink/bidlake/recovery
    execution.checkpointing.dir: s3://example-flink/bidlake/checkpoints
    execution.checkpointing.savepoint-dir: s3://example-flink/bidlake/savepoints
    # Rows show only when a checkpoint commits them.
    execution.checkpointing.interval: 5s
    execution.checkpointing.incremental: "true"
    execution.checkpointing.externalized-checkpoint-retention: RETAIN_ON_CANCELLATION
    restart-strategy.type: exponential-delay
    restart-strategy.exponential-delay.max-backoff: 10s

    state.backend.type: rocksdb
    state.backend.rocksdb.use-bloom-filter: "true"
    state.backend.rocksdb.compaction.style: UNIVERSAL
    state.backend.rocksdb.options-factory: io.bidlake.job.RocksDbOptions
    state.backend.rocksdb.compression.per.level: "[NO_COMPRESSION, LZ4_COMPRESSION]"

    taskmanager.numberOfTaskSlots: "2"
    # The job's default. State is laid out by it, so it can never change.
    pipeline.max-parallelism: "360"
    # Rescales the running job, without a new deployment.
    jobmanager.scheduler: adaptive
    # The source has the metrics of Flink's Kafka reader, so the autoscaler sees its lag, and stops at its partitions.
    job.autoscaler.enabled: "true"
    job.autoscaler.utilization.target: "0.6"
    job.autoscaler.vertex.max-parallelism: "24"
    # No rows show while the job rescales, so it gives capacity back rarely.
    job.autoscaler.scale-down.interval: 2h
  jobManager:
    resource: {cpu: 1, memory: 2g}
  taskManager:
    resource: {cpu: 2, memory: 4g}
  podTemplate:
    spec:
      containers:
        - name: flink-main-container
          env:
            - name: BIDLAKE_KAFKA_PASSWORD
              valueFrom:
                secretKeyRef: {name: bidlake, key: password}
            - name: BIDLAKE_KAFKA_CA
              valueFrom:
                secretKeyRef: {name: kafka-cluster-ca-cert, key: ca.crt}
          volumeMounts:
            - {name: profile, mountPath: /etc/bidlake/profile}
            - {name: config, mountPath: /etc/bidlake/config}
      volumes:
        - name: profile
          configMap: {name: bidlake-job-profile}
        - name: config
          configMap: {name: bidlake-config}
  job:
    jarURI: local:///opt/flink/usrlib/bidlake-job.jar
    entryClass: io.bidlake.job.EnrichJob
    parallelism: 2
    # Goes on from the last checkpoint, even if the job is failing. Once it has run, the job refuses a stateless start.
    upgradeMode: last-state
    args:
      - --profile=/etc/bidlake/profile/profile.properties
      # How long the job may be down without loss. The brokers' transaction.max.timeout.ms must allow it.
      - --transaction-timeout=1d
      - --rules=/etc/bidlake/config/content-rules.json
      - --rates=/etc/bidlake/config/rates.csv
      - --budgets=/etc/bidlake/config/budgets.csv

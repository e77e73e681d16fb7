# The Connect workers, for Strimzi 1.2. Replace the image and the addresses.
# There is no strimzi.io/use-connector-resources: with it, Strimzi would delete the connectors that apply makes.
# For a backfill over many days, raise tmpDirSizeLimit and the memory limit together, since the sinks stage uploads there.
apiVersion: kafka.strimzi.io/v1
kind: KafkaConnect
metadata:
  name: bidlake
spec:
  image: registry.example.com/bidlake-connect:VERSION
  version: 4.2.1
  replicas: 2
  groupId: bidlake-connect
  configStorageTopic: connect-configs
  offsetStorageTopic: connect-offsets
  statusStorageTopic: connect-status

  # The Iceberg sink's own clients start from the worker's file, so they get these too. Kafka refuses a trust store's
  # location beside these certificates: if the profile has kafka.ssl.truststore.location, give it the line
  #   connector.iceberg.kafka.ssl.truststore.location=
  bootstrapServers: kafka-kafka-bootstrap:9093
  tls:
    trustedCertificates:
      - {secretName: kafka-cluster-ca-cert, certificate: ca.crt}
  authentication:
    type: scram-sha-512
    username: bidlake
    passwordSecret: {secretName: bidlake, password: password}

  config:
    # The connectors' placeholders name this provider. Strimzi adds its own beside it.
    config.providers: env
    config.providers.env.class: org.apache.kafka.common.config.provider.EnvVarConfigProvider
    config.providers.env.param.allowlist.pattern: BIDLAKE_.*
    # Bounds how long a task on a quiet topic sleeps before it answers the Iceberg sink's coordinator.
    offset.flush.interval.ms: 2000
    # By default, a dead worker's tasks wait five minutes for it.
    scheduled.rebalance.max.delay.ms: 30000
    config.storage.replication.factor: -1
    offset.storage.replication.factor: -1
    status.storage.replication.factor: -1

  resources:
    # The heap, the JVM's own, and the temporary folder, which Strimzi keeps in memory.
    requests: {cpu: "2", memory: 6Gi}
    limits: {memory: 6Gi}
  jvmOptions:
    -Xmx: 3g
  template:
    pod:
      # The sinks stage every open file's uploads here, in parts of 32 MiB. Strimzi's default is 5Mi.
      tmpDirSizeLimit: 2Gi
    connectContainer:
      # The pseudonym key, and every variable that the profile names.
      env:
        - name: BIDLAKE_PSEUDONYM_KEY
          valueFrom:
            secretKeyRef: {name: bidlake-connectors, key: pseudonym-key}
        - name: BIDLAKE_CATALOG_SECRET
          valueFrom:
            secretKeyRef: {name: bidlake-connectors, key: catalog-secret}
        - name: BIDLAKE_KAFKA_PASSWORD
          valueFrom:
            secretKeyRef: {name: bidlake, key: password}
        - name: BIDLAKE_KAFKA_CA
          valueFrom:
            secretKeyRef: {name: kafka-cluster-ca-cert, key: ca.crt}

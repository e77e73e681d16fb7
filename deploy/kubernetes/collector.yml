# The collector. It has never run on a cluster. Replace the image, the addresses and the proxies' range, and put an ingress
# with TLS before the service. It is public, so it has a Kafka user of its own, and no credentials for the lake.
# Make the config map of job.yml first, and the signing key:
#   openssl rand -hex 32 >keys && kubectl create secret generic bidlake-collector --from-file=keys
# Add the exchanges' keys to that secret, and name them in exchanges.json as ${directory:/etc/bidlake/collector:NAME}.
# Have Prometheus scrape each pod's port 8071, as the job bidlake-collector.
apiVersion: v1
kind: ConfigMap
metadata:
  name: bidlake-collector-profile
data:
  profile.properties: |
    kafka.bootstrap.servers=kafka-kafka-bootstrap:9093
    kafka.security.protocol=SASL_SSL
    kafka.sasl.mechanism=SCRAM-SHA-512
    kafka.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required username="bidlake-notices" password="${env:BIDLAKE_KAFKA_PASSWORD}";
    kafka.ssl.truststore.type=PEM
    kafka.ssl.truststore.certificates=${env:BIDLAKE_KAFKA_CA}
    collector.url=https://ads.example.com
    collector.keys=/etc/bidlake/collector/keys
    collector.exchanges=/etc/bidlake/config/exchanges.json
---
# Not a Deployment, since a pod's spool must outlast it. Scale down only while Kafka is up.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: bidlake-collector
spec:
  serviceName: bidlake-collector
  replicas: 2
  selector:
    matchLabels: {app: bidlake-collector}
  template:
    metadata:
      labels: {app: bidlake-collector}
    spec:
      automountServiceAccountToken: false
      # Kubernetes would add variables that start with BIDLAKE_, after the names of the services.
      enableServiceLinks: false
      securityContext: {fsGroup: 10001}
      containers:
        - name: collector
          image: registry.example.com/bidlake-cli:VERSION
          args: [collect, --host=0.0.0.0, --spool=/var/lib/bidlake/spool, --trusted-proxies=10.0.0.0/8]
          ports:
            - {name: http, containerPort: 8070}
            - {name: metrics, containerPort: 8071}
          env:
            - {name: BIDLAKE_PROFILE, value: /etc/bidlake/profile/profile.properties}
            - {name: BIDLAKE_JAVA_OPTS, value: -Xmx256m -XX:+ExitOnOutOfMemoryError}
            - name: BIDLAKE_KAFKA_PASSWORD
              valueFrom:
                secretKeyRef: {name: bidlake-notices, key: password}
            - name: BIDLAKE_KAFKA_CA
              valueFrom:
                secretKeyRef: {name: kafka-cluster-ca-cert, key: ca.crt}
          # On the metrics' port, which answers while the public one has all the connections that it takes.
          startupProbe:
            httpGet: {path: /health, port: metrics}
            failureThreshold: 18
          livenessProbe:
            httpGet: {path: /health, port: metrics}
            timeoutSeconds: 10
            failureThreshold: 12
          readinessProbe:
            httpGet: {path: /health, port: metrics}
            timeoutSeconds: 10
          resources:
            requests: {cpu: 500m, memory: 640Mi}
            limits: {memory: 640Mi}
          securityContext: {runAsNonRoot: true, allowPrivilegeEscalation: false}
          volumeMounts:
            - {name: profile, mountPath: /etc/bidlake/profile}
            - {name: config, mountPath: /etc/bidlake/config}
            - {name: secrets, mountPath: /etc/bidlake/collector}
            - {name: spool, mountPath: /var/lib/bidlake}
      volumes:
        - name: profile
          configMap: {name: bidlake-collector-profile}
        - name: config
          configMap: {name: bidlake-config}
        - name: secrets
          secret: {secretName: bidlake-collector}
  volumeClaimTemplates:
    - metadata:
        name: spool
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: bidlake-collector
spec:
  selector: {app: bidlake-collector}
  ports:
    - {name: http, port: 8070, targetPort: http}

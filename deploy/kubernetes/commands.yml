# The monitor, which restarts failed tasks, does the upkeep and sends alerts, and the API. Replace the image and the addresses.
# Make the config map of job.yml first, and the API's tokens:
#   openssl rand -hex 24 >tokens && kubectl create secret generic bidlake-api-tokens --from-file=tokens
# The files of alerts and reports go in that config map, and a report's folder needs a volume. Rebuild the image after
# editing connectors/ or sql/. Have Prometheus also scrape the API, with an operator's token.
apiVersion: v1
kind: ConfigMap
metadata:
  name: bidlake-profile
data:
  profile.properties: |
    kafka.bootstrap.servers=kafka-kafka-bootstrap:9093
    kafka.security.protocol=SASL_SSL
    kafka.sasl.mechanism=SCRAM-SHA-512
    kafka.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required username="bidlake" password="${env:BIDLAKE_KAFKA_PASSWORD}";
    kafka.ssl.truststore.type=PEM
    kafka.ssl.truststore.certificates=${env:BIDLAKE_KAFKA_CA}
    registry.schema.registry.url=http://registry:8081
    connect.url=http://bidlake-connect-api:8083
    job.url=http://bidlake-enrich-rest:8081
    trino.url=http://trino:8080
    catalog.uri=http://polaris:8181/api/catalog
    catalog.oauth2-server-uri=http://polaris:8181/api/catalog/v1/oauth/tokens
    catalog.rest.auth.type=oauth2
    catalog.credential=bidlake:${env:BIDLAKE_CATALOG_SECRET}
    catalog.scope=PRINCIPAL_ROLE:ALL
    catalog.warehouse=bidlake
    catalog.header.X-Iceberg-Access-Delegation=vended-credentials
    # Settlement must price as the job does. Add job.billing, books.terms and books.parties if you have them.
    job.rates=/etc/bidlake/config/rates.csv
    # Both are optional. Their secrets are such as ${directory:/etc/bidlake/deliveries:slack-url}.
    monitor.notifications=/etc/bidlake/config/notifications.json
    monitor.reports=/etc/bidlake/config/reports.json
    api.url=http://bidlake-api:8090
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: bidlake-monitor
spec:
  # A second one would only wait for the first one's lock on the tables.
  replicas: 1
  selector:
    matchLabels: {app: bidlake-monitor}
  template:
    metadata:
      labels: {app: bidlake-monitor}
    spec:
      automountServiceAccountToken: false
      # Kubernetes would add variables that start with BIDLAKE_, after the names of the services.
      enableServiceLinks: false
      containers:
        - name: monitor
          image: registry.example.com/bidlake-cli:VERSION
          # Add --retention at the end to delete by age.
          args: [monitor, --host=0.0.0.0, "--", --every=5m]
          ports:
            - {name: http, containerPort: 9404}
          env:
            - {name: BIDLAKE_PROFILE, value: /etc/bidlake/profile/profile.properties}
            # For apply and erase, run in this pod.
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
          startupProbe:
            httpGet: {path: /health, port: http}
            failureThreshold: 18
          livenessProbe:
            httpGet: {path: /health, port: http}
            timeoutSeconds: 10
            failureThreshold: 12
          readinessProbe:
            httpGet: {path: /health, port: http}
            timeoutSeconds: 10
          resources:
            requests: {cpu: 250m, memory: 1536Mi}
            # With room for a command that is run beside it.
            limits: {memory: 3Gi}
          securityContext: {runAsNonRoot: true, allowPrivilegeEscalation: false}
          volumeMounts:
            - {name: profile, mountPath: /etc/bidlake/profile}
            - {name: config, mountPath: /etc/bidlake/config}
            - {name: deliveries, mountPath: /etc/bidlake/deliveries}
      volumes:
        - name: profile
          configMap: {name: bidlake-profile}
        - name: config
          configMap: {name: bidlake-config}
        - name: deliveries
          secret: {secretName: bidlake-deliveries, optional: true}
---
apiVersion: v1
kind: Service
metadata:
  name: bidlake-monitor
spec:
  selector: {app: bidlake-monitor}
  ports:
    - {name: http, port: 9404, targetPort: http}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: bidlake-api
spec:
  replicas: 1
  selector:
    matchLabels: {app: bidlake-api}
  template:
    metadata:
      labels: {app: bidlake-api}
    spec:
      automountServiceAccountToken: false
      # Kubernetes would add variables that start with BIDLAKE_, after the names of the services.
      enableServiceLinks: false
      containers:
        - name: api
          image: registry.example.com/bidlake-cli:VERSION
          args: [api, --host=0.0.0.0, --tokens=/etc/bidlake/api/tokens]
          ports:
            - {name: http, containerPort: 8090}
          env:
            - {name: BIDLAKE_PROFILE, value: /etc/bidlake/profile/profile.properties}
            - name: BIDLAKE_CATALOG_SECRET
              valueFrom:
                secretKeyRef: {name: bidlake-connectors, key: catalog-secret}
            - name: BIDLAKE_KAFKA_PASSWORD
              valueFrom:
                secretKeyRef: {name: bidlake, key: password}
            - name: BIDLAKE_KAFKA_CA
              valueFrom:
                secretKeyRef: {name: kafka-cluster-ca-cert, key: ca.crt}
          # Not /health, which fails while Trino or Kafka is away: no restart mends that, and callers should get the reason.
          startupProbe:
            httpGet: {path: /openapi.json, port: http}
            failureThreshold: 18
          livenessProbe:
            httpGet: {path: /openapi.json, port: http}
            timeoutSeconds: 10
            failureThreshold: 12
          readinessProbe:
            httpGet: {path: /openapi.json, port: http}
            timeoutSeconds: 10
          resources:
            requests: {cpu: 250m, memory: 1536Mi}
            limits: {memory: 1536Mi}
          securityContext: {runAsNonRoot: true, allowPrivilegeEscalation: false}
          volumeMounts:
            - {name: profile, mountPath: /etc/bidlake/profile}
            - {name: config, mountPath: /etc/bidlake/config}
            - {name: tokens, mountPath: /etc/bidlake/api}
      volumes:
        - name: profile
          configMap: {name: bidlake-profile}
        - name: config
          configMap: {name: bidlake-config}
        - name: tokens
          secret: {secretName: bidlake-api-tokens}
---
apiVersion: v1
kind: Service
metadata:
  name: bidlake-api
spec:
  selector: {app: bidlake-api}
  ports:
    - {name: http, port: 8090, targetPort: http}

# The images of job.yml, connect.yml and commands.yml. The context is an unpacked release:
#   docker build --file deploy/kubernetes/Dockerfile --target job --tag registry.example.com/bidlake-job:VERSION .

FROM flink:2.2.1-java17 AS job
# For checkpoints in S3. Flink loads a file system only from a folder of its own.
RUN mkdir /opt/flink/plugins/s3 && cp /opt/flink/opt/flink-s3-fs-presto-*.jar /opt/flink/plugins/s3/
COPY bidlake-job.jar /opt/flink/usrlib/bidlake-job.jar

FROM eclipse-temurin:17.0.20_8-jdk-noble AS unpacked
COPY plugins /zips
WORKDIR /plugins
RUN jar xf /zips/bidlake-connect.zip && jar xf /zips/bidlake-iceberg-sink.zip

FROM quay.io/strimzi/kafka:1.2.0-kafka-4.2.1 AS connect
COPY --from=unpacked /plugins /opt/kafka/plugins

FROM eclipse-temurin:17.0.20_8-jdk-noble AS cli
ENV PATH=/opt/bidlake:$PATH
WORKDIR /opt/bidlake
# By name, since the folder may also hold a local stack's data and secrets.
COPY bidlake bidlake
COPY lib lib
COPY plugins plugins
COPY connectors connectors
COPY sql sql
# The command's first run unpacks jars beside it, which the image's user may not do.
RUN bidlake --version && chmod -R a+rX . && useradd --uid 10001 --create-home bidlake
USER 10001
ENTRYPOINT ["bidlake"]

# The images of docker-compose.yml. The context is the repository's root.

FROM maven:3.9.16-eclipse-temurin-17-noble AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2,sharing=locked \
    mvn --batch-mode --no-transfer-progress package -Dmaven.test.skip=true --projects '!e2e'
WORKDIR /release
# The command's first run unpacks jars beside it, which the image's user may not do.
RUN tar --extract --strip-components 1 --file /source/release/target/bidlake-*.tar.gz && ./bidlake --version \
    && chmod -R a+rX .
WORKDIR /plugins
RUN jar xf /release/plugins/bidlake-connect.zip && jar xf /release/plugins/bidlake-iceberg-sink.zip

FROM eclipse-temurin:17.0.20_8-jdk-noble AS java
RUN useradd --uid 10001 --create-home bidlake

FROM java AS cli
# For the collector's spool. A new volume takes this folder's owner.
RUN install --directory --owner bidlake --group bidlake /var/lib/bidlake
COPY --from=build /release /opt/bidlake
ENV PATH=/opt/bidlake:$PATH
WORKDIR /opt/bidlake
USER bidlake
ENTRYPOINT ["bidlake"]
CMD ["--help"]

FROM apache/kafka:4.2.1 AS kafka

# Kafka's own image is Alpine, and the native compression libraries of the sink are built for glibc.
FROM java AS connect
COPY --from=kafka /opt/kafka /opt/kafka
COPY --from=build /plugins /opt/plugins
ENV LOG_DIR=/home/bidlake/logs
USER bidlake
ENTRYPOINT ["/opt/kafka/bin/connect-distributed.sh"]

FROM flink:2.2.1-java17 AS job
USER root
# A new volume takes this folder's owner.
RUN install --directory --owner flink --group flink /var/lib/flink
COPY --from=build /release/bidlake-job.jar /opt/flink/usrlib/bidlake-job.jar
USER flink

FROM apache/superset:6.1.0 AS superset
USER root
RUN uv pip install --no-cache --python /app/.venv/bin/python trino==0.340.0
COPY --chown=superset deploy/superset /opt/bidlake/superset
USER superset
CMD ["/opt/bidlake/superset/run"]

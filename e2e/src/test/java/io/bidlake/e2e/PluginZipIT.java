package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Order(13)
class PluginZipIT extends OnSharedStack {
    @Test
    void runsInAPlainWorkerWithAnotherSink() throws Exception {
        Path plugins = folder.resolve("plugins");
        unzip(Shell.ROOT.resolve("connect-smt/target/bidlake-connect.zip"), plugins);
        LineSink.writePluginJar(plugins.resolve("line-sink.jar"));
        Schema visit = AvroMessages.schema(
                "{'type':'record','name':'Visit','fields':[{'name':'ip','type':'string','pii':'ip'},{'name':'bot','type':'boolean'}]}");
        stack.produce(
                "visits",
                List.of(
                        AvroMessages.of(stack, "visits", visit, "{'ip':'198.18.0.1','bot':true}"),
                        AvroMessages.of(stack, "visits", visit, "{'ip':'203.0.113.77','bot':false}")));
        Path worker = file("worker.properties", """
                bootstrap.servers=%s
                listeners=http://127.0.0.1:0
                key.converter=org.apache.kafka.connect.storage.StringConverter
                value.converter=org.apache.kafka.connect.storage.StringConverter
                offset.storage.file.filename=offsets
                offset.flush.interval.ms=200
                plugin.path=plugins
                plugin.discovery=service_load
                """.formatted(stack.url(Service.KAFKA)));
        Path connector = file("sink.properties", """
                name=visits
                connector.class=io.bidlake.e2e.LineSink
                topics=visits
                value.converter=io.bidlake.connect.avro.AvroConverter
                value.converter.schema.registry.url=%s
                transforms=drop,truncate
                transforms.drop.type=org.apache.kafka.connect.transforms.Filter
                transforms.drop.predicate=bots
                transforms.truncate.type=io.bidlake.connect.TruncateIp$Value
                transforms.truncate.tags=ip
                predicates=bots
                predicates.bots.type=io.bidlake.connect.FieldMatches$Value
                predicates.bots.when=bot
                """.formatted(stack.url(Service.REGISTRY)));

        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        Files.readString(Shell.ROOT.resolve("local-stack/kafka/target/classpath.txt")),
                        "org.apache.kafka.connect.cli.ConnectStandalone",
                        worker.toString(),
                        connector.toString())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(new File("target/plain-worker.log"))
                .start();
        try {
            Stack.eventually()
                    .failFast(() -> !process.isAlive())
                    .untilAsserted(() ->
                            assertThat(folder.resolve(LineSink.FILE)).hasContent("Struct{ip=203.0.113.0,bot=false}"));
        } finally {
            process.destroyForcibly().waitFor();
        }
    }

    @Test
    void theSinksZipHasTheJarsThatTheLocalWorkerRunsOn() throws IOException {
        List<String> needed = Arrays.stream(Files.readString(Shell.ROOT.resolve("iceberg-sink/target/classpath.txt"))
                        .split(File.pathSeparator))
                .map(jar -> "lib/" + Path.of(jar).getFileName())
                .filter(jar -> !jar.contains("slf4j-api"))
                .toList();

        try (ZipFile zip = new ZipFile(Shell.ROOT
                .resolve("iceberg-sink/target/bidlake-iceberg-sink.zip")
                .toFile())) {
            assertThat(zip.stream().map(entry -> entry.getName().replaceFirst("^[^/]+/", "")))
                    .contains("manifest.json", "lib/bidlake-overrides.jar")
                    .containsAll(needed);
        }
    }

    /** Ours extends Apache's under this name, which nothing else loads. */
    @ParameterizedTest
    @ValueSource(strings = {"data.ApacheRecordConverter", "channel.ApacheWorker", "channel.ApacheCommitState"})
    void theWorkerRunsOurSubclass(String apaches) {
        String name = "org.apache.iceberg.connect." + apaches;
        assertThat(stack.shell()
                        .run(
                                Path.of(System.getProperty("java.home"), "bin", "jcmd"),
                                stack.process(Service.CONNECT).pid(),
                                "VM.class_hierarchy",
                                name)
                        .ok()
                        .out())
                .contains(name);
    }

    private static void unzip(Path archive, Path target) throws IOException {
        try (ZipFile zip = new ZipFile(archive.toFile())) {
            for (ZipEntry entry :
                    zip.stream().filter(each -> !each.isDirectory()).toList()) {
                Files.createDirectories(target.resolve(entry.getName()).getParent());
                Files.copy(zip.getInputStream(entry), target.resolve(entry.getName()));
            }
        }
    }
}

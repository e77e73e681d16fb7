package io.bidlake.bench;

import io.bidlake.cli.terminal.TextTable;
import io.bidlake.collector.LinkSigner;
import io.bidlake.collector.SigningKeys;
import io.bidlake.local.Service;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Failure;
import io.bidlake.services.Polling;
import io.bidlake.services.Topics;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Fires the same billing notices at the collector, and at nginx serving a pixel with its access log on. */
record PixelLoad(Rig rig, Path nginx) {
    private static final int CALLS_PER_SECOND = 5_000;
    private static final int DISTINCT_CALLS = 50_000;
    private static final String NGINX_SETTINGS = """
            daemon off;
            master_process off;
            pid nginx.pid;
            events {}
            http {
              access_log access.log;
              keepalive_requests 100000000;
              keepalive_timeout 1h;
              client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
              server {
                listen %s;
                location / { empty_gif; add_header Cache-Control no-store; }
              }
            }
            """;
    private static final String HEADERS = """
            Host: localhost\r
            Accept: image/avif,image/webp,image/*,*/*;q=0.8\r
            User-Agent: Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36\r
            """;

    private record Run(double cpuMicros, double[] millis) {}

    /** The two take turns, so that both meet the same changes in the machine's speed. */
    String measure(Duration length, int runs) throws IOException {
        rig.start(Service.COLLECTOR);
        URI collector = URI.create(rig.url(Service.COLLECTOR));
        // No API runs here, so its port is free.
        URI peer = URI.create(rig.url(Service.API));
        ProcessHandle nginxProcess = startNginx(peer);
        List<SteadyReads.Read> calls = calls();
        IntFunction<SteadyReads.Read> any = number -> calls.get(number % calls.size());
        long answered = new SteadyReads(collector, any, CALLS_PER_SECOND).run(length.multipliedBy(2)).length;

        TextTable table = new TextTable("run", "server", "µs of CPU a call", "p50 ms", "p99 ms");
        double[] ratios = new double[runs];
        double worstP99 = 0;
        for (int index = 0; index < runs; index++) {
            Run theirs = run(peer, nginxProcess, any, length);
            Run ours = run(collector, rig.process(Service.COLLECTOR), any, length);
            add(table, index + 1, "nginx", theirs);
            add(table, index + 1, "collector", ours);
            ratios[index] = ours.cpuMicros() / theirs.cpuMicros();
            worstP99 = Math.max(worstP99, Percentile.of(99, Arrays.stream(ours.millis())));
            answered += ours.millis().length;
        }
        awaitInKafka(answered);
        return table + "\n\ncollector_cpu_ratio_to_nginx: "
                + Report.rounded(Percentile.of(50, Arrays.stream(ratios)), 2) + "\ncollector_p99_ms: "
                + Report.rounded(worstP99, 1);
    }

    private ProcessHandle startNginx(URI address) throws IOException {
        Path folder = Files.createDirectories(rig.home().root().resolve("nginx"));
        Files.writeString(folder.resolve("nginx.conf"), NGINX_SETTINGS.formatted(address.getAuthority()));
        Process process = rig.start(
                new ProcessBuilder(nginx.toString(), "-p", folder.toString(), "-c", "nginx.conf", "-e", "error.log"));
        if (!Polling.until(() -> Files.exists(folder.resolve("nginx.pid")), Duration.ofSeconds(10))) {
            throw new Failure("nginx has not started; see " + rig.logs() + ".");
        }
        return process.toHandle();
    }

    private List<SteadyReads.Read> calls() {
        LinkSigner signer = SigningKeys.of(rig.deployment().profile()).signer();
        List<SteadyReads.Read> calls = new ArrayList<>();
        for (int number = 0; number < DISTINCT_CALLS; number++) {
            String request = "%016x".formatted(number * 0x9E3779B97F4A7C15L);
            Map<String, String> fields =
                    Map.of("impression_id", request + "-1", "request_id", request, "imp_id", "1", "exchange", "ssp");
            // A GIF ends in a semicolon.
            calls.add(
                    new SteadyReads.Read(signer.link("impression", fields) + "&win_price=2.5", HEADERS, "GIF89a", ";"));
        }
        return calls;
    }

    private static Run run(URI address, ProcessHandle server, IntFunction<SteadyReads.Read> calls, Duration length)
            throws IOException {
        Duration before = server.info().totalCpuDuration().orElseThrow();
        double[] millis = new SteadyReads(address, calls, CALLS_PER_SECOND).run(length);
        Duration used = server.info().totalCpuDuration().orElseThrow().minus(before);
        return new Run((double) used.toNanos() / 1e3 / millis.length, millis);
    }

    private static void add(TextTable table, int number, String server, Run run) {
        table.add(
                number,
                server,
                Report.rounded(run.cpuMicros(), 1),
                Report.rounded(Percentile.of(50, Arrays.stream(run.millis())), 1),
                Report.rounded(Percentile.of(99, Arrays.stream(run.millis())), 1));
    }

    private void awaitInKafka(long answered) {
        try (Topics topics = new Topics(rig.deployment())) {
            if (!Polling.until(
                    () -> answered
                            == topics.ends(List.of(RawTopic.IMPRESSIONS.topic())).values().stream()
                                    .mapToLong(Long::longValue)
                                    .sum(),
                    Duration.ofSeconds(10))) {
                throw new Failure("Kafka does not have exactly the calls that were answered; see " + rig.logs() + ".");
            }
        }
    }
}

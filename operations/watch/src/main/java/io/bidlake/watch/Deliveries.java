package io.bidlake.watch;

import io.bidlake.services.CostSecrecy;
import io.bidlake.services.Deployment;
import io.bidlake.watch.delivery.Health;
import io.bidlake.watch.delivery.Lanes;
import io.bidlake.watch.notifications.Receiver;
import io.bidlake.watch.notifications.ReceiverLane;
import io.bidlake.watch.notifications.Verifications;
import io.bidlake.watch.reports.Report;
import io.bidlake.watch.reports.ReportLane;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What the monitor sends: notices to the receivers of one file, and the reports of another. */
public final class Deliveries {
    private static final long FILES_SECONDS = 2;
    private static final long VERIFICATIONS_SECONDS = 5;

    private final Verifications verifications;
    private final Lanes<Receiver> receivers;
    private final Lanes<Report> reports;

    public Deliveries(Deployment deployment, CostSecrecy secrecy, String alertsTopic, Consumer<String> log) {
        Verifications failed = new Verifications(deployment, log);
        verifications = failed;
        receivers = new Lanes<>(
                Receiver.FILE,
                deployment.profile().file(Receiver.FILE.setting()),
                (receiver, health) -> new ReceiverLane(deployment, secrecy, alertsTopic, failed, receiver, health),
                log);
        reports = new Lanes<>(
                Report.FILE,
                deployment.profile().file(Report.FILE.setting()),
                (report, health) -> new ReportLane(deployment, report, health),
                log);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Each task deals with its own failures.
    void start() {
        ScheduledExecutorService threads = Executors.newScheduledThreadPool(2);
        threads.scheduleWithFixedDelay(receivers::refresh, 0, FILES_SECONDS, TimeUnit.SECONDS);
        threads.scheduleWithFixedDelay(reports::refresh, 0, FILES_SECONDS, TimeUnit.SECONDS);
        threads.scheduleWithFixedDelay(
                () -> {
                    if (!receivers.readings().isEmpty()) {
                        verifications.refresh();
                    }
                },
                1,
                VERIFICATIONS_SECONDS,
                TimeUnit.SECONDS);
    }

    List<Health.Reading> readings() {
        return Stream.concat(receivers.readings().stream(), reports.readings().stream())
                .toList();
    }
}

package io.bidlake.e2e;

import io.bidlake.local.Service;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Every fault, under steady traffic. {@code -Dfaults=REGEX} picks some by name, and {@code -Dseed} moves their moments. */
class FaultSuite {
    private record Fault(String name, int times, Runnable inject) {}

    private static List<Fault> all(Faults faults) {
        return List.of(
                new Fault("kill -9 of the job", 6, () -> faults.crash(Service.JOB)),
                new Fault("kill -9 of the worker", 5, () -> faults.crash(Service.CONNECT)),
                new Fault("kill -9 of the broker", 3, () -> faults.crash(Service.KAFKA)),
                new Fault("kill -9 of everything", 1, () -> faults.crash(Service.values())),
                new Fault("registry away for a minute, with cold caches", 1, () -> faults.outage(Service.REGISTRY)),
                new Fault("catalog away for a minute", 1, () -> faults.outage(Service.CATALOG)),
                new Fault("S3 away for a minute", 1, () -> faults.outage(Service.S3)),
                new Fault("job frozen for 12 s", 1, () -> faults.freeze(Service.JOB)),
                new Fault("worker frozen for 12 s", 1, () -> faults.freeze(Service.CONNECT)),
                new Fault("broker frozen for 12 s", 1, () -> faults.freeze(Service.KAFKA)),
                new Fault("second worker joins and is killed", 2, faults::secondWorker),
                new Fault("tasks.max changed", 6, () -> faults.changeTasks("bid-requests")),
                new Fault("connector deleted and deployed again", 6, () -> faults.redeploy("impressions")),
                new Fault("aborted transaction on a normalized topic", 5, faults::abortedRows),
                new Fault("partition added to a raw topic", 2, faults::addPartition),
                new Fault("event dated 2100", 3, faults::eventOfTheYear2100),
                new Fault("savepoint, and resumed at another parallelism", 2, faults::rescale),
                new Fault("compaction and expiry, then a sink restart", 3, faults::upkeepThenSinkRestart));
    }

    @Test
    void nothingIsLostOrDoubled() {
        long seed = Long.getLong("seed", 1);
        Map<String, List<Long>> recoveries = new LinkedHashMap<>();
        try (Stack stack = new Stack("faults")) {
            stack.bidlake("up").ok();
            Faults faults = new Faults(stack, seed);
            List<Fault> schedule = new ArrayList<>();
            for (Fault fault : all(faults).stream()
                    .filter(each -> Pattern.compile(System.getProperty("faults", ""))
                            .matcher(each.name())
                            .find())
                    .toList()) {
                recoveries.put(fault.name(), new ArrayList<>());
                schedule.addAll(Collections.nCopies(Math.min(fault.times(), Integer.getInteger("times", 99)), fault));
            }
            Collections.shuffle(schedule, new Random(seed));
            try (SteadyTraffic traffic = SteadyTraffic.start(stack, 100)) {
                faults.awaitRecovery();
                for (Fault fault : schedule) {
                    faults.untilARandomMoment();
                    fault.inject().run();
                    recoveries.get(fault.name()).add(faults.awaitRecovery().toSeconds());
                    System.out.println("RECOVERED from " + fault.name() + " " + recoveries.get(fault.name()));
                }
                System.out.println("FIGURE " + schedule.size() + " faults, over "
                        + traffic.stopAndJudge().totals().path("topics"));
            }
        }
        recoveries.forEach((name, seconds) -> System.out.println("FIGURE | " + name + " | " + seconds.size() + " | "
                + Collections.min(seconds) + " to " + Collections.max(seconds) + " |"));
    }
}

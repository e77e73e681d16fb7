package io.bidlake.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.local.Service;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A hundred faults of every kind, under settlement and upkeep. {@code -Dfaults=REGEX} picks kinds by name, {@code -Dtimes} caps
 * each kind, and {@code -Dseed} moves their moments.
 */
final class FaultSchedule {
    private static final int TOTAL = 100;

    /** For a kind that is over in seconds. Such kinds share what the others leave of the total. */
    private static final int OFTEN = 0;

    private record Fault(String name, int times, Runnable inject) {}

    private FaultSchedule() {}

    private static List<Fault> all(Faults faults) {
        return List.of(
                new Fault("kill -9 of the job", 10, () -> faults.crash(Service.JOB)),
                new Fault("kill -9 of the worker", 5, () -> faults.crash(Service.CONNECT)),
                new Fault("kill -9 of the broker", 3, () -> faults.crash(Service.KAFKA)),
                new Fault("kill -9 of everything", 1, () -> faults.crash(Service.values())),
                new Fault("registry away for a minute, with cold caches", 1, () -> faults.outage(Service.REGISTRY)),
                new Fault("catalog away for a minute", 1, () -> faults.outage(Service.CATALOG)),
                new Fault("S3 away for a minute", 1, () -> faults.outage(Service.S3)),
                new Fault("S3 full for a minute", 1, faults::fullStore),
                new Fault("job frozen for 12 s", 3, () -> faults.freeze(Service.JOB)),
                new Fault("worker frozen for 12 s", 3, () -> faults.freeze(Service.CONNECT)),
                new Fault("broker frozen for 12 s", 2, () -> faults.freeze(Service.KAFKA)),
                new Fault("second worker joins and is killed", 2, faults::secondWorker),
                new Fault("tasks.max changed", OFTEN, () -> faults.changeTasks("bid-requests")),
                new Fault("connector deleted and deployed again", OFTEN, () -> faults.redeploy("impressions")),
                new Fault("aborted transaction on a normalized topic", OFTEN, faults::abortedRows),
                new Fault("writer dead in a transaction, then unblock", 2, faults::deadWriter),
                new Fault("job run in the foreground, and interrupted", 2, faults::interruptedJob),
                new Fault("partition added to a raw topic", 4, faults::addPartition),
                new Fault("event dated 2100", OFTEN, faults::eventOfTheYear2100),
                new Fault("savepoint, and resumed at another parallelism", 2, faults::rescale),
                new Fault("compaction and expiry, then a sink restart", 2, faults::upkeepThenSinkRestart));
    }

    private static List<Fault> schedule(List<Fault> kinds) {
        List<Fault> whole = new ArrayList<>();
        kinds.forEach(kind -> whole.addAll(Collections.nCopies(kind.times(), kind)));
        List<Fault> cheap = kinds.stream().filter(kind -> kind.times() == OFTEN).toList();
        for (int turn = 0; whole.size() < TOTAL || turn < cheap.size(); turn++) {
            whole.add(cheap.get(turn % cheap.size()));
        }
        Pattern chosen = Pattern.compile(System.getProperty("faults"));
        int most = Integer.getInteger("times", TOTAL);
        return kinds.stream()
                .filter(kind -> chosen.matcher(kind.name()).find())
                .flatMap(kind -> whole.stream().filter(kind::equals).limit(most))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    static void injectAndJudge(Stack stack) {
        long seed = Long.getLong("seed", 1);
        Map<String, List<Long>> recoveries = new LinkedHashMap<>();
        Faults faults = new Faults(stack, seed);
        List<Fault> schedule = schedule(all(faults));
        schedule.forEach(fault -> recoveries.put(fault.name(), new ArrayList<>()));
        Collections.shuffle(schedule, new Random(seed));
        try (SteadyTraffic traffic = SteadyTraffic.start(stack, 100);
                SteadySettling settling = new SteadySettling(stack)) {
            faults.awaitRecovery();
            for (Fault fault : schedule) {
                faults.untilARandomMoment();
                fault.inject().run();
                recoveries.get(fault.name()).add(faults.awaitRecovery().toSeconds());
                System.out.println("RECOVERED from " + fault.name() + " " + recoveries.get(fault.name()));
            }
            long settlements = settling.stop();
            System.out.println("FIGURE " + schedule.size() + " faults, over "
                    + traffic.stopAndJudge().totals().path("topics"));
            assertThat(settlements).as("settlements amid the faults").isGreaterThanOrEqualTo(schedule.size() / 10);
        }
        recoveries.forEach((name, seconds) -> System.out.println("FIGURE | " + name + " | " + seconds.size() + " | "
                + Collections.min(seconds) + " to " + Collections.max(seconds) + " |"));
    }
}

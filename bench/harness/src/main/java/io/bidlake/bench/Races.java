package io.bidlake.bench;

import io.bidlake.bench.Bench.Part;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.services.Deployment;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs the chosen contenders in turn on one input, several times over.
 *
 * @param other a checkout of another commit, if one is to run beside ours
 */
record Races(Set<Part> chosen, @Nullable Path other, int runs, Report report) {
    static final Set<Part> OF_REQUESTS = EnumSet.range(Part.BIDLAKE, Part.OTHER_COMMIT);
    static final Set<Part> OF_FUNNEL = EnumSet.range(Part.BIDLAKE_FUNNEL, Part.SETTLEMENT);

    boolean hasAnyOf(Set<Part> parts) {
        return !Collections.disjoint(chosen, parts);
    }

    void ofRequests(Rig rig, Input input) throws IOException {
        Map<Part, Contender> contenders = chosenOf(Map.of(
                Part.FLINK_SQL, new FlinkSql(rig, false),
                Part.FLINK_SQL_DEDUP, new FlinkSql(rig, true),
                Part.BIDLAKE_SINK, new OurSink(rig),
                Part.STOCK_SINK, new StockSink(rig),
                Part.FLOOR, new Floor(rig)));
        contenders.put(Part.BIDLAKE, new Pipeline(rig, Deployment.installationRoot()));
        Optional.ofNullable(other)
                .ifPresent(checkout -> contenders.put(Part.OTHER_COMMIT, new Pipeline(rig, checkout)));
        for (int run = 1; run <= runs; run++) {
            round(run, input, contenders);
        }
    }

    /** Settlement comes after our first run, since each further one puts the same events into the tables again. */
    void ofFunnel(Rig rig, Input input) throws IOException {
        Map<Part, Contender> contenders = chosenOf(Map.of(Part.FLINK_SQL_FUNNEL, new FlinkSql(rig, true)));
        Optional.ofNullable(other)
                .ifPresent(checkout -> contenders.put(Part.OTHER_COMMIT_FUNNEL, new Pipeline(rig, checkout)));
        for (int run = 1; run <= runs; run++) {
            boolean settles = run == 1 && chosen.contains(Part.SETTLEMENT) && rig.canRunTrino();
            contenders.put(Part.BIDLAKE_FUNNEL, new Pipeline(rig, Deployment.installationRoot(), () -> {
                if (settles) {
                    report.addSettlement(Settling.measure(rig, input));
                }
            }));
            round(run, input, contenders);
        }
    }

    private Map<Part, Contender> chosenOf(Map<Part, Contender> all) {
        Map<Part, Contender> contenders = new EnumMap<>(all);
        contenders.keySet().retainAll(chosen);
        return contenders;
    }

    /** Ours goes first, because the others take its JVM settings and its flat rows. */
    private void round(int run, Input input, Map<Part, Contender> contenders) throws IOException {
        for (Map.Entry<Part, Contender> contender : contenders.entrySet()) {
            String label = contender.getKey().label();
            StolenTime before = StolenTime.read();
            Measurement measurement = contender.getValue().run(input, label + "_" + run);
            Progress.say("Run " + run + " of " + label + ": " + measurement);
            report.add(contender.getKey(), measurement);
            report.warnIfStarved("run " + run + " of " + label, before);
        }
    }
}

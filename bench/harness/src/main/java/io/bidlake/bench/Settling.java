package io.bidlake.bench;

import io.bidlake.cli.terminal.Progress;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.settle.Settlement;
import io.bidlake.lake.sums.Summing;
import io.bidlake.local.Service;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;

/** What it costs to settle the whole funnel, once it is in the tables. */
final class Settling {
    private Settling() {}

    /** Microseconds of CPU per message, in Trino from its first query, the catalog, the store, and this process, which judges the rows. */
    static double measure(Rig rig, Input input) {
        rig.start(Service.TRINO);
        DoubleSupplier cpu = () -> Stream.concat(
                        Stream.of(Service.TRINO, Service.CATALOG, Service.S3).map(rig::process),
                        Stream.of(ProcessHandle.current()))
                .mapToDouble(Stage::cpuSeconds)
                .sum();
        SpeedProbe.Reading probe = rig.probe();
        double before = cpu.getAsDouble();
        Progress.of(status -> LockedLake.afterCatchingUp(
                        rig.deployment(),
                        status,
                        lake -> Stream.concat(
                                        new Settlement(lake).run(null, false, true).stream(),
                                        new Summing(lake).runOrReport().stream())
                                .toList()))
                .forEach(Progress::say);
        return (cpu.getAsDouble() - before) * rig.probe().speedSince(probe) * 1e6 / (double) input.messages();
    }
}

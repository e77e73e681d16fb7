package io.bidlake.bench;

import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Topics;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;

/** The job and the Connect worker, as a checkout ships them. */
record Pipeline(Rig rig, Path checkout, Runnable beforeItStops) implements Contender {
    Pipeline(Rig rig, Path checkout) {
        this(rig, checkout, () -> {});
    }

    @Override
    public Measurement run(Input input, String name) throws IOException {
        String job = rig.deployment().jobName();
        LongSupplier read = rig.progress(job, input.topics());
        if (read.getAsLong() > 0) {
            Topics.join(
                    rig.deployment().admin().deleteConsumerGroups(List.of(job)).all());
        }
        Set<Dataset> datasets = input.rows().keySet();
        datasets.forEach(dataset -> rig.empty(dataset.topic()));
        List<LongSupplier> sunk = datasets.stream()
                .map(dataset -> rig.progress("connect-" + dataset.connector(), List.of(dataset.topic())))
                .toList();
        Meter meter =
                new Meter(rig, name, input, datasets.stream().map(rig::table).toList(), input.allRows());
        MinuteSums sums = new MinuteSums(rig, Dataset.METRIC_DELTAS.table());
        ProcessHandle flink = rig.startPipeline(checkout);
        Measurement measurement = meter.measure(
                rig.stage("job", flink, read, input.messages()),
                rig.stage(
                        "connect",
                        rig.process(Service.CONNECT),
                        () -> sunk.stream().mapToLong(LongSupplier::getAsLong).sum(),
                        input.allRows()));
        sums.await(input.campaigns());
        beforeItStops.run();
        rig.stopPipeline();
        return measurement;
    }
}

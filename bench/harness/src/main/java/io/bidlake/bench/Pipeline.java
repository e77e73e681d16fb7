package io.bidlake.bench;

import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Topics;
import java.io.IOException;
import java.util.List;
import java.util.function.LongSupplier;

/** The job and the Connect worker, as shipped. */
record Pipeline(Rig rig) implements Contender {
    @Override
    public Measurement run(Input input, String name) throws IOException {
        String job = rig.deployment().jobName();
        LongSupplier read = rig.progress(job, Input.TOPIC);
        if (read.getAsLong() > 0) {
            Topics.join(
                    rig.deployment().admin().deleteConsumerGroups(List.of(job)).all());
        }
        rig.empty(Dataset.BID_REQUESTS.topic());
        Meter meter = new Meter(rig, name, input, rig.table(Dataset.BID_REQUESTS), input.rows());
        rig.startPipeline();
        Measurement measurement = meter.measure(
                new Stage("job", rig.process(Service.JOB), read, input.messages()),
                new Stage(
                        "connect",
                        rig.process(Service.CONNECT),
                        rig.progress("connect-bid-requests", Dataset.BID_REQUESTS.topic()),
                        input.rows()));
        rig.stopPipeline();
        return measurement;
    }
}

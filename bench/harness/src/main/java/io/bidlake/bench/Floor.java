package io.bidlake.bench;

import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import java.io.IOException;

/** The least that any way must do: {@link FloorLoop}, on our flat rows. */
record Floor(Rig rig) implements Contender {
    @Override
    public Measurement run(Input input, String name) throws IOException {
        Meter meter = new Meter(rig, name, input, rig.tableLikeOurs(name, true), input.rows());
        Process loop = rig.startLikeTheJob(
                "bench/harness", FloorLoop.class.getName(), rig.url(Service.KAFKA), rig.url(Service.CATALOG), name);
        Measurement measurement = meter.measure(
                new Stage("loop", loop.toHandle(), rig.progress(name, Dataset.BID_REQUESTS.topic()), input.rows()));
        rig.stopChildren();
        return measurement;
    }
}

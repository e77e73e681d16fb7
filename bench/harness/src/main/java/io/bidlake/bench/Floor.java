package io.bidlake.bench;

import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import java.io.IOException;
import java.util.List;

/** The least that any way must do: {@link FloorLoop}, on our flat rows. */
record Floor(Rig rig) implements Contender {
    @Override
    public Measurement run(Input input, String name) throws IOException {
        Meter meter =
                new Meter(rig, name, input, List.of(rig.tableLike(Dataset.BID_REQUESTS, name, true)), input.allRows());
        Process loop = rig.startLikeTheJob(
                "bench/harness", FloorLoop.class.getName(), rig.url(Service.KAFKA), rig.url(Service.CATALOG), name);
        Measurement measurement = meter.measure(rig.stage(
                "loop", loop.toHandle(), rig.progress(name, List.of(Dataset.BID_REQUESTS.topic())), input.allRows()));
        rig.stopChildren();
        return measurement;
    }
}

package io.bidlake.bench;

import io.bidlake.local.Service;
import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.connect.ConnectorConfig;
import io.bidlake.services.connect.ConnectorFile;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.Table;

/** Our connector for bid requests on its own, as the stock sink runs: with two tasks, on rows that are flat already. */
record OurSink(Rig rig) implements Contender {
    @Override
    public Measurement run(Input input, String name) throws IOException {
        Map<String, String> connector =
                new HashMap<>(ConnectorFile.read(Deployment.installationRoot().resolve("connectors/bid-requests.json"))
                        .config());
        connector.putAll(Map.of(
                "name",
                name,
                "tasks.max",
                "2",
                "iceberg.tables",
                "db." + name,
                "iceberg.control.topic",
                "control." + name));
        return measure(rig, input, connector, rig.tableLike(Dataset.BID_REQUESTS, name, true));
    }

    /** Runs one connector alone in a new worker. */
    static Measurement measure(Rig rig, Input input, Map<String, String> connector, Table table) throws IOException {
        ConnectorConfig config = new ConnectorConfig(connector);
        Meter meter = new Meter(rig, config.get("name"), input, List.of(table), input.allRows());
        rig.start(Service.CONNECT);
        rig.deployment().connect().put(config.get("name"), connector);
        Measurement measurement = meter.measure(rig.stage(
                "connect",
                rig.process(Service.CONNECT),
                rig.progress(config.group(), config.list("topics")),
                input.allRows()));
        rig.stopPipeline();
        return measurement;
    }
}

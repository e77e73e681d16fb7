package io.bidlake.bench.micro;

import io.bidlake.generator.Generator;
import io.bidlake.generator.Traffic;
import io.bidlake.openrtb.Normalizer;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.registry.MemoryRegistry;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.services.Deployment;
import io.bidlake.settings.TextFiles;
import java.util.List;

/** Generated bid requests, and the job's decoder for them. */
final class Requests {
    static final int COUNT = 4_096;

    private final SchemaRegistry registry = new MemoryRegistry();
    private final long now = System.currentTimeMillis();
    private final List<byte[]> messages;
    private final Normalizer normalizer;

    Requests(String format) {
        messages = Generator.rehearse(
                Traffic.of("--requests=" + COUNT, "--rate=0", "--seed=1", "--invalid-rate=0", "--format=" + format),
                RawTopic.BID_REQUESTS,
                registry);
        ContentRules rules =
                ContentRules.parse(TextFiles.read(Deployment.installationRoot().resolve("config/content-rules.json")));
        normalizer = new Normalizer(registry, new RowLayouts(registry, Dataset.TOPIC_PREFIX, 0), () -> rules);
    }

    SchemaRegistry registry() {
        return registry;
    }

    Outcome normalize(int index) {
        return normalizer.normalize(new RawMessage(
                RawTopic.BID_REQUESTS, RawTopic.BID_REQUESTS.topic(), 0, index, now, false, null, messages.get(index)));
    }
}

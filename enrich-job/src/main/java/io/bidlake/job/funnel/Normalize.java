package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.job.WatchedFile;
import io.bidlake.job.openrtb.Normalizer;
import io.bidlake.job.openrtb.Outcome;
import io.bidlake.job.openrtb.RawMessage;
import io.bidlake.job.rows.RowLayouts;
import io.bidlake.job.rules.ContentRules;
import io.bidlake.schemas.registry.SchemaRegistry;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;

/** Turns each raw message into an event, or into a reject. */
public final class Normalize extends ProcessFunction<RawMessage, Event> {
    private static final long serialVersionUID = 1L;

    private final JobSettings settings;
    private transient RowLayouts layouts;
    private transient Normalizer normalizer;

    public Normalize(JobSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        SchemaRegistry registry = settings.openRegistry();
        layouts = settings.layouts(registry);
        normalizer = new Normalizer(
                registry, layouts, WatchedFile.of(settings.rulesFile(), ContentRules::parse, ContentRules.NONE));
    }

    @Override
    public void processElement(RawMessage message, Context context, Collector<Event> out) {
        Outcome outcome = normalizer.normalize(message);
        if (outcome instanceof Outcome.Accepted accepted) {
            out.collect(
                    new Event(message, accepted.id(), context.timestamp(), accepted.receivedAt(), accepted.encoded()));
        } else {
            context.output(
                    Event.ROWS,
                    ((Outcome.Rejected) outcome).toRow(layouts, message).encode());
        }
    }
}

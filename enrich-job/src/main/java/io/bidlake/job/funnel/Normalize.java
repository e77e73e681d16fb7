package io.bidlake.job.funnel;

import io.bidlake.job.JobSettings;
import io.bidlake.job.billing.BillingFile;
import io.bidlake.job.files.WatchedFile;
import io.bidlake.openrtb.Normalizer;
import io.bidlake.openrtb.Outcome;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.openrtb.mapping.Mappings;
import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.openrtb.rows.RowLayouts;
import io.bidlake.openrtb.rules.ContentRules;
import io.bidlake.rules.Facts;
import io.bidlake.rules.Parties;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.registry.SchemaRegistry;
import io.bidlake.schemas.rows.Column;
import io.bidlake.schemas.rows.Row;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/** Turns each raw message into an event, or into a reject. The main output has the requests and responses. */
public final class Normalize extends ProcessFunction<RawMessage, Event> {
    /** All other events. */
    public static final OutputTag<Event> NOTICES = new OutputTag<>("notices", TypeInformation.of(Event.class));

    private static final long serialVersionUID = 1L;

    private final JobSettings settings;
    private transient Rejects rejectRows;
    private transient Counters received;
    private transient Counters late;
    private transient Map<RejectReason, Counters> rejects;
    private transient Normalizer normalizer;

    public Normalize(JobSettings settings) {
        this.settings = settings;
    }

    @Override
    public void open(OpenContext context) {
        SchemaRegistry registry = settings.openRegistry();
        RowLayouts layouts = settings.layouts(registry);
        rejectRows = new Rejects(settings, layouts);
        received = Counters.named("received", getRuntimeContext());
        late = Counters.named("late", getRuntimeContext());
        rejects = new EnumMap<>(RejectReason.class);
        Supplier<BillingFile> billing = BillingFile.watch(settings);
        normalizer = new Normalizer(
                registry,
                layouts,
                new Normalizer.Setup(
                        WatchedFile.of(settings.files().rules(), ContentRules::parse, ContentRules.NONE),
                        () -> billing.get().bots(),
                        WatchedFile.onceThere(settings.files().privacy(), Consents::parse, Consents.byDefault()),
                        WatchedFile.onceThere(settings.files().columns(), DeclaredColumns::parse, DeclaredColumns.NONE),
                        WatchedFile.onceThere(settings.files().mappings(), Mappings::parse, Mappings.NONE)),
                settings.windows().maxLateness());
    }

    @Override
    public void processElement(RawMessage message, Context context, Collector<Event> out) {
        received.add(message.kind());
        Outcome outcome = normalizer.normalize(message);
        if (!(outcome instanceof Outcome.Accepted accepted)) {
            Outcome.Rejected rejected = (Outcome.Rejected) outcome;
            rejects.computeIfAbsent(rejected.reason(), reason -> Counters.ofRejects(reason, getRuntimeContext()))
                    .add(message.kind());
            context.output(Event.ROWS, rejectRows.of(rejected, message));
            return;
        }
        Row first = accepted.rows().get(0);
        if (first.is(Column.IS_LATE)) {
            late.add(message.kind());
        }
        List<byte[]> facts = new ArrayList<>(1);
        if (first.dataset() == Dataset.BID_REQUESTS) {
            Facts.ofRequest(accepted.rows()).forEach(part -> facts.add(part.bytes()));
        } else if (first.dataset() == Dataset.BID_RESPONSES) {
            accepted.rows().forEach(bid -> facts.add(Facts.of(bid).bytes()));
        } else if (message.kind().isFlat()) {
            facts.add(Parties.factsOf(first).bytes());
        }
        Event event = new Event(
                message,
                accepted.id(),
                accepted.fingerprint(),
                first.text(Column.REQUEST_ID),
                context.timestamp(),
                accepted.receivedAt(),
                accepted.encoded(),
                facts);
        if (message.kind().isFlat()) {
            context.output(NOTICES, event);
        } else {
            out.collect(event);
        }
    }
}

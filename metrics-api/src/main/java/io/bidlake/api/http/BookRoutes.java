package io.bidlake.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.api.Documents;
import io.bidlake.api.Refusal;
import io.bidlake.api.metrics.MetricQuery;
import io.bidlake.api.query.Answers;
import io.bidlake.api.query.Lake;
import io.bidlake.api.query.Sheet;
import io.bidlake.api.query.Trino;
import io.bidlake.api.reports.Caps;
import io.bidlake.api.reports.Margins;
import io.bidlake.api.reports.Statements;
import io.bidlake.services.Failure;
import io.bidlake.services.NextClosing;
import io.bidlake.services.Notes;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.YearMonth;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/** The operations of {@code openapi.json} that the books answer. */
public final class BookRoutes {
    private final Trino trino;
    private final Lake lake;
    private final Answers answers;
    private final Documents documents;
    private final Semaphore downloads = new Semaphore(2);

    public BookRoutes(Trino trino, Lake lake, Answers answers, Documents documents) {
        this.trino = trino;
        this.lake = lake;
        this.answers = answers;
        this.documents = documents;
    }

    public void margins(Call call) {
        Map<Margins.Facet, String> filters = new EnumMap<>(Margins.Facet.class);
        Stream.of(Margins.Facet.values())
                .forEach(facet -> call.text(facet.toString()).ifPresent(value -> filters.put(facet, value)));
        period(call);
        List<Margins.Facet> groups = call.choices("group_by", Margins.Facet.class)
                .orElse(List.of(Margins.Facet.ADVERTISER_ID, Margins.Facet.CAMPAIGN_ID));
        call.reply(new LinkedHashMap<>(), new Margins(trino, answers).answer(new Margins.Question(groups, filters)));
    }

    private static Optional<String> period(Call call) {
        Optional<String> period = call.text("period");
        if (period.filter(text -> !text.matches("\\d{4}-(0[1-9]|1[0-2])")).isPresent()) {
            throw Refusal.ofParameter("period", "must be a month, such as 2030-01");
        }
        return period;
    }

    private static Optional<PartyType> partyType(Call call) {
        Optional<PartyType> own = call.party().map(Party::type);
        Optional<PartyType> type = call.choice("party_type", PartyType.class).or(() -> own);
        if (own.isPresent() && !type.equals(own)) {
            throw new Refusal(403, "This token cannot ask about another party_type");
        }
        return type;
    }

    public void statements(Call call) {
        boolean isPaged = call.text("limit").isPresent();
        Statements.Page page = new Statements(trino, answers)
                .answer(new Statements.Question(
                        call.choice("status", Statements.Status.class).orElse(Statements.Status.CLOSED),
                        call.choice("detail", Statements.Detail.class).orElse(Statements.Detail.LINES),
                        period(call),
                        partyType(call),
                        call.partyId("party_id"),
                        call.offset(),
                        isPaged ? OptionalInt.of(call.limit(1, MetricQuery.MAX_ROWS)) : OptionalInt.empty()));
        Map<String, @Nullable Object> head = new LinkedHashMap<>();
        call.noteTotal(head, page.total());
        call.reply(head, page.sheet());
    }

    public void caps(Call call) {
        call.reply(
                new LinkedHashMap<>(),
                new Caps(trino, answers).answer(new Caps.Question(partyType(call), call.partyId("party_id"))));
    }

    public void closing(Call call) {
        Optional<NextClosing> next = lake.read(catalog -> new Notes(catalog).get(NextClosing.NOTE))
                .orElseThrow(() -> new Refusal(503, "The catalog is not available; try again shortly"));
        Map<String, @Nullable Object> head = new LinkedHashMap<>();
        head.put("period", next.map(NextClosing::period).orElse(null));
        head.put("as_of", next.map(NextClosing::asOf).orElse(null));
        call.reply(
                head,
                new Sheet(
                        List.of("obstacle"),
                        next.map(NextClosing::obstacles).orElse(List.of()).stream()
                                .map(List::<@Nullable Object>of)
                                .toList()));
    }

    public void document(Call call) {
        YearMonth month = YearMonth.parse(period(call).orElseThrow(() -> Refusal.ofParameter("period", "is needed")));
        Documents.Kind kind =
                call.choice("kind", Documents.Kind.class).orElseThrow(() -> Refusal.ofParameter("kind", "is needed"));
        Optional<PartyType> type = partyType(call);
        Optional<String> id = call.partyId("party_id");
        if (type.isPresent() != id.isPresent()) {
            throw Refusal.ofParameter("party_id", "and party_type go together");
        } else if (!trino.answers()) {
            throw new Refusal(503, "Trino is not available; try again shortly");
        } else if (!downloads.tryAcquire()) {
            throw new Refusal(429, "Too many files are being written; try again shortly");
        }
        try {
            send(
                    call,
                    documents.of(
                            kind,
                            month,
                            id.map(its -> new Party(type.orElseThrow(), its)).orElse(null)),
                    month);
        } catch (Failure e) {
            // One with a cause is an outage, whose message may name hosts.
            throw e.getCause() == null
                    ? new Refusal(
                            404,
                            call.party().isPresent()
                                    ? "There is no such file for you for " + month
                                    : String.valueOf(e.getMessage()))
                    : Refusal.unavailable("Trino", e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            downloads.release();
        }
    }

    /** Several go in a zip, one at a time. One that its format cannot hold is there as a text that says so. */
    private static void send(Call call, Map<String, Supplier<byte[]>> files, YearMonth month) throws IOException {
        if (files.size() == 1) {
            Map.Entry<String, Supplier<byte[]>> file =
                    files.entrySet().iterator().next();
            byte[] bytes = file.getValue().get();
            call.replyWithFile(file.getKey()).write(bytes);
            return;
        }
        ZipOutputStream zip = new ZipOutputStream(call.replyWithFile("invoices-" + month + ".zip"));
        for (Map.Entry<String, Supplier<byte[]>> file : files.entrySet()) {
            try {
                byte[] bytes = file.getValue().get();
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(bytes);
            } catch (Failure refusal) {
                zip.putNextEntry(new ZipEntry(file.getKey() + ".missing.txt"));
                zip.write(String.valueOf(refusal.getMessage()).getBytes(UTF_8));
            }
        }
        zip.finish();
    }
}

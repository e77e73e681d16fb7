package io.bidlake.books;

import io.bidlake.books.charges.Entry;
import io.bidlake.books.charges.Line;
import io.bidlake.books.charges.Tariff;
import io.bidlake.books.charges.Usage;
import io.bidlake.lake.FactTable;
import io.bidlake.lake.LockedLake;
import io.bidlake.lake.edits.Damage;
import io.bidlake.lake.edits.Use;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.services.CostSecrecy;
import io.bidlake.services.NextClosing;
import io.bidlake.services.Notes;
import io.bidlake.services.changes.Changes;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Query;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.iceberg.Table;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.jspecify.annotations.Nullable;

/** Keeps {@code db.draft_lines}, {@code db.caps} and {@code db.margins}, for those who ask in SQL or through the API. */
final class OpenMonths {
    /** When upkeep renews them next, in Unix seconds. */
    private static final Notes.Key<Long> DUE_AT = new Notes.Key<>("bidlake.open-months-due-at", Long.class);

    private static final Duration EVERY = Duration.ofHours(1);

    /** It reads whole months, so it pauses for that many times as long as it took. */
    private static final int PAUSE_FACTOR = 20;

    private static final int MOST_MONTHS = 12;

    private record Margin(
            String period,
            @Nullable String advertiserId,
            @Nullable String campaignId,
            @Nullable String publisherId,
            BigDecimal chargesUsd,
            BigDecimal spendUsd,
            BigDecimal payoutsUsd) {}

    private final LockedLake lake;
    private final Valuation valuation;
    private final Instant start;

    OpenMonths(LockedLake lake, Valuation valuation) {
        this.lake = lake;
        this.valuation = valuation.ofOpenMonths();
        this.start = lake.now().truncatedTo(ChronoUnit.SECONDS);
    }

    static void renew(LockedLake lake, Ledger ledger, boolean onlyIfDue) {
        Instant start = lake.now();
        if (onlyIfDue && new Notes(lake.catalog()).get(DUE_AT).orElse(0L) > start.getEpochSecond()) {
            return;
        }
        lake.status("Working out the open months");
        ZoneId zone = BillingSetup.of(lake.deployment().profile()).policy().timeZone();
        YearMonth now = YearMonth.from(start.atZone(zone));
        YearMonth first = ledger.next()
                .orElseGet(() -> Collections.max(
                        List.of(firstWithEvents(lake, zone).orElse(now), now.minusMonths(MOST_MONTHS))));
        try {
            if (!first.isAfter(now)) {
                new Damage(Landings.stored(lake.catalog())).refuse("The drafts stay as they were.", Use.STATEMENTS);
                ledger.createTables();
                List<Period> periods = ledger.periodsUntil(now, Period.first(first, zone, true));
                List<Statement> drafts =
                        new OpenMonths(lake, new Valuation(lake.deployment(), lake.sql(), ledger, periods)).write(true);
                Valuation next = new Valuation(
                        lake.deployment(),
                        lake.sql(),
                        ledger,
                        periods.subList(0, ledger.closed().size() + 1));
                lake.note(
                        NextClosing.NOTE,
                        new NextClosing(
                                first.toString(),
                                Closing.obstacles(lake, next.ofOpenMonths(), drafts),
                                start.truncatedTo(ChronoUnit.SECONDS).toString()));
            }
        } finally {
            Duration pause = Duration.between(start, lake.now()).multipliedBy(PAUSE_FACTOR);
            lake.note(DUE_AT, start.plus(Collections.max(List.of(EVERY, pause))).getEpochSecond());
        }
    }

    private static Optional<YearMonth> firstWithEvents(LockedLake lake, ZoneId zone) {
        Landings landings = Landings.stored(lake.catalog());
        List<Table> tables = FactTable.NOTICES.stream()
                .flatMap(fact -> landings.loadAll(fact.dataset()).stream())
                .toList();
        return Optional.of(new Changes(tables, "event_timestamp", Map.of()).newTimes())
                .filter(times -> !times.isEmpty())
                .map(times -> YearMonth.from(times.start().atZone(zone)));
    }

    /** Has the next round look at the month after that one. */
    static void noteClosed(LockedLake lake, YearMonth month) {
        lake.note(NextClosing.NOTE, new NextClosing(month.plusMonths(1).toString(), List.of(), null));
        lake.note(DUE_AT, 0L);
    }

    /** A month that is being closed keeps its margins, and loses its draft. Gives the drafts of the first month. */
    List<Statement> write(boolean withDrafts) {
        CostSecrecy.noteTerms(lake.catalog(), valuation.terms());
        String first = valuation.firstOpen().month().toString();
        List<Line> next = new ArrayList<>();
        try (TableWriter drafts = new TableWriter(lake, BookTable.DRAFT_LINES);
                TableWriter caps = new TableWriter(lake, BookTable.CAPS);
                TableWriter margins = new TableWriter(lake, BookTable.MARGINS)) {
            valuation.forEachAccount(null, account -> {
                List<Entry> entries = account.unbooked().stream()
                        .filter(entry -> entry.key().forPeriod().compareTo(first) >= 0)
                        .map(entry -> entry.in(entry.key().forPeriod()))
                        .toList();
                if (withDrafts) {
                    List<Line> lines = Line.of(account.party(), entries);
                    lines.forEach(drafts::add);
                    lines.stream().filter(line -> line.period().equals(first)).forEach(next::add);
                    Map<String, Object> whose = Map.of(
                            "party_type",
                            account.party().type(),
                            "party_id",
                            account.party().id());
                    account.caps(LocalDate.ofInstant(start, valuation.last().zone()))
                            .forEach(cap -> caps.add(whose, cap));
                }
                entries.stream()
                        .filter(entry -> !entry.key().item().isForEvents())
                        .forEach(entry -> add(margins, marginOf(account.party(), entry)));
            });
            forEachMarginOfEvents(margin -> add(margins, margin));
            Expression untilLast = Expressions.lessThanOrEqual(
                    "period", valuation.last().month().toString());
            drafts.replace(untilLast);
            margins.replace(Expressions.and(Expressions.greaterThanOrEqual("period", first), untilLast));
            if (withDrafts) {
                caps.replace(Expressions.alwaysTrue());
            }
        }
        return Statement.of(valuation.firstOpen(), next, true);
    }

    private void add(TableWriter margins, Margin margin) {
        BigDecimal cost = margin.payoutsUsd().add(margin.publisherId() == null ? margin.spendUsd() : BigDecimal.ZERO);
        margins.add(margin, Map.of("margin_usd", margin.chargesUsd().subtract(cost), "as_of", start));
    }

    private static Margin marginOf(Party party, Entry entry) {
        return party.type() == PartyType.ADVERTISER
                ? new Margin(
                        entry.period(),
                        party.id(),
                        entry.key().campaignId(),
                        null,
                        entry.amountUsd(),
                        BigDecimal.ZERO,
                        BigDecimal.ZERO)
                : new Margin(
                        entry.period(),
                        null,
                        entry.key().campaignId(),
                        party.id(),
                        BigDecimal.ZERO,
                        BigDecimal.ZERO,
                        entry.amountUsd());
    }

    private void forEachMarginOfEvents(Consumer<Margin> reader) {
        Query usage = Query.of("SELECT * FROM (:usage) WHERE unbillable_reason IS NULL ORDER BY for_period, 1, 2, 3")
                .with("usage", Valuation.usage(valuation.events(), "advertiser_id", "campaign_id", "publisher_id"));
        Rows.forEachGroup(
                lake.sql(),
                usage,
                row -> Stream.of("for_period", "advertiser_id", "campaign_id", "publisher_id")
                        .map(column -> (String) row.get(column))
                        .toList(),
                (key, rows) -> {
                    List<Usage> sums =
                            rows.stream().map(row -> Rows.as(Usage.class, row)).toList();
                    reader.accept(new Margin(
                            key.get(0),
                            key.get(1),
                            key.get(2),
                            key.get(3),
                            dollars(PartyType.ADVERTISER, key.get(1), sums),
                            sums.stream().map(Usage::spendUsd).reduce(BigDecimal.ZERO, BigDecimal::add),
                            dollars(PartyType.PUBLISHER, key.get(3), sums)));
                });
    }

    private BigDecimal dollars(PartyType type, @Nullable String id, List<Usage> sums) {
        if (id == null) {
            return BigDecimal.ZERO;
        }
        Tariff tariff = new Tariff(new Party(type, id), valuation.terms(), valuation.rates());
        return sums.stream()
                .flatMap(usage -> tariff.price(usage).stream())
                .map(Entry::amountUsd)
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }
}

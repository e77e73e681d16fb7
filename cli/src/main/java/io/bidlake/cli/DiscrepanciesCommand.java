package io.bidlake.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.bidlake.books.discrepancies.Cause;
import io.bidlake.books.discrepancies.Comparison;
import io.bidlake.books.discrepancies.LogMatch;
import io.bidlake.books.discrepancies.LogTable;
import io.bidlake.books.discrepancies.Partner;
import io.bidlake.books.discrepancies.ReportMatch;
import io.bidlake.books.discrepancies.Scope;
import io.bidlake.cli.terminal.ComparisonFormat;
import io.bidlake.cli.terminal.Interruption;
import io.bidlake.cli.terminal.Progress;
import io.bidlake.cli.terminal.TextTable;
import io.bidlake.intake.send.Feed;
import io.bidlake.intake.send.PartnerFile;
import io.bidlake.intake.send.PartnerLog;
import io.bidlake.lake.DeletedDays;
import io.bidlake.lake.settle.BillingSetup;
import io.bidlake.lake.settle.Bookmark;
import io.bidlake.openrtb.mapping.Mapping;
import io.bidlake.openrtb.rows.DeclaredColumns;
import io.bidlake.rules.RuleBook;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.PartnerReport;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.Column;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.Topics;
import io.bidlake.services.landing.Landings;
import io.bidlake.services.sql.Sql;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "discrepancies",
        description =
                "Compares a partner's report of sums, or its log of impressions, with what we bill, and explains the gap. Exits 1 if that is above the tolerance.")
final class DiscrepanciesCommand extends DeploymentCommand {
    @Parameters(paramLabel = "FILE", description = "In any format that send reads.")
    private Path file = Path.of("");

    @Option(names = "--exchange", paramLabel = "NAME", description = "This exchange's.")
    private @Nullable String exchange;

    @Mixin
    private PartyOptions whose = new PartyOptions();

    @Option(
            names = "--from",
            paramLabel = "DAY",
            description = "The first day, in the file's zone. Default: the file's.")
    private @Nullable LocalDate from;

    @Option(names = "--to", paramLabel = "DAY", description = "The last day.")
    private @Nullable LocalDate to;

    @Option(names = "--tolerance", paramLabel = "PERCENT", description = "Of the gap over all days. Default: 10%%.")
    private String tolerance = "10%";

    @Option(names = "--format", paramLabel = "FORMAT", description = "table, csv, json or html. Default: table.")
    private ComparisonFormat format = ComparisonFormat.TABLE;

    @Option(
            names = "--output",
            paramLabel = "DIR",
            description = "For a log: write differences.csv there, and only-theirs.jsonl, which send takes.")
    private @Nullable Path output;

    @Option(
            names = "--currency",
            paramLabel = "CODE",
            description = "Of money that names none. Default: the default_currency of billing.json.")
    private @Nullable String currency;

    @Mixin
    private ReadingOptions reading = new ReadingOptions();

    private boolean isReadWhole = true;

    @Override
    int run(Deployment deployment) throws IOException {
        Party party = whose.party();
        if ((party == null) == (exchange == null)) {
            throw new Failure("Give one of --exchange, --advertiser and --publisher.");
        } else if (!tolerance.matches("\\d{1,9}(\\.\\d{1,9})?%?")) {
            throw new Failure("--tolerance is a percentage, such as 2.5 or 10%.");
        } else if (from != null && to != null && to.isBefore(from)) {
            throw new Failure("--to is before --from.");
        } else if (!Files.isRegularFile(file)) {
            throw new Failure(file + " is not a file.");
        }
        Partner partner = party == null
                ? new Partner(Column.EXCHANGE, requireNonNull(exchange))
                : new Partner(
                        party.type() == PartyType.ADVERTISER ? Column.ADVERTISER_ID : Column.PUBLISHER_ID, party.id());
        RuleBook rules = BillingSetup.of(deployment.profile());
        Comparison comparison = compare(deployment, partner, rules);

        // Spend is what the media cost, which is not what such a party owes or is owed.
        boolean hasOwnPrices = party != null && costSecrecy(deployment).test(party);
        boolean showsMoney =
                format != ComparisonFormat.HTML || !(hasOwnPrices || partner.column() == Column.ADVERTISER_ID);
        System.out.writeBytes(format.text(partner, comparison, showsMoney && comparison.currency() != null)
                .getBytes(UTF_8));
        System.out.flush();
        remindToSettle(deployment, comparison);
        Comparison.Sides total = comparison.total();
        BigDecimal gap = total.impressionsGap()
                .abs()
                .max(hasOwnPrices ? BigDecimal.ZERO : total.spendGap().abs());
        boolean isAbove = gap.compareTo(new BigDecimal(tolerance.replace("%", ""))) > 0;
        if (isAbove) {
            Progress.say("The gap of " + gap + "% is above the tolerance of " + tolerance.replace("%", "") + "%.");
        }
        return isAbove || !isReadWhole ? 1 : 0;
    }

    private Comparison compare(Deployment deployment, Partner partner, RuleBook rules) throws IOException {
        Profile profile = deployment.profile();
        String assumed = currency == null ? rules.policy().defaultCurrency() : CurrencyCodes.parse(currency);
        Supplier<Scope> scope = () -> new Scope(
                partner,
                from,
                to,
                rules.knownRates(),
                new DeletedDays(Landings.stored(deployment.catalog())).of(Dataset.IMPRESSIONS));
        Mapping mapping = reading.mapping(RawTopic.IMPRESSIONS, profile);
        Feed feed = reading.feed(RawTopic.IMPRESSIONS, mapping, DeclaredColumns.NONE, false, null);
        if (!PartnerFile.isLog(file, feed)) {
            if (output != null) {
                throw new Failure("--output needs a log, and " + file + " has no impression_id.");
            }
            Feed sums =
                    reading.feed(RawTopic.IMPRESSIONS, reading.ofReports(profile), DeclaredColumns.NONE, true, null);
            PartnerReport report = PartnerFile.report(file, sums, assumed, DiscrepanciesCommand::say);
            try (Sql sql = new Sql(deployment)) {
                return new ReportMatch(report, scope.get()).run(sql);
            }
        }
        PartnerLog theirs = new PartnerLog(file, feed);
        PartnerLog.Title title = theirs.title();
        ZoneId zone = title.zone()
                .or(() -> Optional.ofNullable(mapping).map(Mapping::zone))
                .orElse(ZoneId.of("UTC"));
        String usual = title.currency().orElse(assumed);
        try (Sql sql = new Sql(deployment);
                LogTable log = new LogTable(deployment.catalog(), partner, zone, rules.knownRates(), usual);
                Interruption unused = new Interruption(log::close)) {
            isReadWhole = Progress.of(status -> theirs.read(log::add, status, DiscrepanciesCommand::say));
            LogMatch match = new LogMatch(sql, log, scope.get());
            if (output != null) {
                write(match, theirs, Files.createDirectories(output), partner, usual);
            }
            return Progress.of(match::run);
        }
    }

    private static void write(LogMatch match, PartnerLog theirs, Path folder, Partner partner, String currency)
            throws IOException {
        BitSet onlyTheirs = new BitSet();
        try (PrintWriter csv = new PrintWriter(folder.resolve("differences.csv").toFile(), UTF_8);
                PrintWriter events =
                        new PrintWriter(folder.resolve("only-theirs.jsonl").toFile(), UTF_8)) {
            csv.print(ComparisonFormat.csvLine(LogMatch.Difference.COLUMNS));
            match.forEachDifference(any -> {}, difference -> {
                csv.print(ComparisonFormat.csvLine(difference.values()));
                if (difference.cause() == Cause.ONLY_THEIRS) {
                    onlyTheirs.set(Math.toIntExact(requireNonNull(difference.entry())));
                }
            });
            theirs.export(
                    onlyTheirs, Map.of(partner.column(), partner.id(), Column.WIN_CURRENCY, currency), events::println);
            if (csv.checkError() || events.checkError()) {
                throw new Failure("Cannot write to " + folder + ".");
            }
        }
    }

    private static void remindToSettle(Deployment deployment, Comparison comparison) {
        Instant end = comparison
                .days()
                .lastKey()
                .plusDays(1)
                .atStartOfDay(comparison.zone())
                .toInstant();
        try (Topics topics = new Topics(deployment)) {
            String until = Bookmark.read(topics).until();
            if (until == null || Instant.parse(until).isBefore(end)) {
                say("These days are not all settled, so our side may still change. See ./bidlake settle.");
            }
        }
    }

    private static void say(String note) {
        Progress.say(TextTable.printable(note));
    }
}

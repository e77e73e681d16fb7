package io.bidlake.books.invoices;

import io.bidlake.books.charges.Line;
import io.bidlake.services.Failure;
import io.bidlake.settings.CurrencyCodes;
import io.bidlake.settings.Unbillable;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What every format says in the same words. */
final class Wording {
    private static final DateTimeFormatter DAY = DateTimeFormatter.ofPattern("d MMMM uuuu", Locale.ENGLISH);
    private static final DateTimeFormatter MONTH = DateTimeFormatter.ofPattern("MMMM uuuu", Locale.ENGLISH);
    private static final Pattern LINE_BREAK = Pattern.compile("\\R");
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\\n]]");
    private static final Pattern NO_CHARACTER = Pattern.compile("[\\p{Cs}\\x{FFFE}\\x{FFFF}]");
    private static final Pattern ACCENTED = Pattern.compile("\\p{L}\\p{M}+");

    private Wording() {}

    static String title(Invoice invoice) {
        return switch (invoice.kind()) {
            case INVOICE -> "Invoice";
            case CREDIT_NOTE -> "Credit note";
            case REMITTANCE_ADVICE -> "Remittance advice";
        };
    }

    static String titleAndNumber(Invoice invoice) {
        return title(invoice) + " " + invoice.number();
    }

    static String day(LocalDate day) {
        return DAY.format(day);
    }

    static String month(String period) {
        return MONTH.format(YearMonth.parse(period));
    }

    static String number(BigDecimal number) {
        return String.format(Locale.ROOT, "%,." + Math.max(0, number.scale()) + "f", number);
    }

    static String percent(BigDecimal rate) {
        return rate.movePointRight(2).stripTrailingZeros().toPlainString();
    }

    static String description(Line line) {
        String description = clean(line.description()).strip();
        return (description.isEmpty() ? "Other" : description)
                + (line.kind() == Line.Kind.ADJUSTMENT ? " (adjustment for " + month(line.forPeriod()) + ")" : "");
    }

    /** Who pays whom, and by when. */
    static String payment(Invoice invoice) {
        String amount = number(invoice.total().abs()) + " " + invoice.currency();
        String due = day(invoice.dueOn());
        String issuer = invoice.issuer().name();
        return switch (invoice.kind()) {
            case INVOICE -> "Please pay " + amount + " by " + due + ", quoting invoice " + invoice.number() + ".";
            case CREDIT_NOTE -> issuer + " credits you with " + amount + ". There is nothing to pay.";
            case REMITTANCE_ADVICE ->
                invoice.total().signum() < 0
                        ? "Deductions exceed this month's earnings, so you owe " + issuer + " " + amount + ", due by "
                                + due + "."
                        : issuer + " will pay you " + amount + " by " + due + ". Please do not send an invoice.";
        };
    }

    /** The details are the seller's, so they do not apply where the money goes the other way. */
    static boolean showsPaymentDetails(Invoice invoice) {
        return invoice.paymentDetails() != null && invoice.total().signum() > 0;
    }

    /** One for each reason, such as "12 impressions and 3 clicks from bots". */
    static List<String> notBilled(InvoiceContent content) {
        return content.notBilled().stream()
                .filter(some -> !counts(some).isEmpty())
                .map(some -> counts(some) + " " + reason(some.reason()))
                .toList();
    }

    private static String counts(InvoiceContent.NotBilled some) {
        List<String> counts = Stream.of(
                        count(some.impressions(), "impression"),
                        count(some.clicks(), "click"),
                        count(some.conversions(), "conversion"),
                        count(some.views(), "view"))
                .filter(count -> !count.isEmpty())
                .toList();
        return String.join(", ", counts).replaceFirst(", (?!.*, )", " and ");
    }

    private static String count(long count, String noun) {
        return count <= 0 ? "" : number(BigDecimal.valueOf(count)) + " " + noun + (count == 1 ? "" : "s");
    }

    /** None speaks of bids or their prices, which are the operator's secret. */
    private static String reason(Unbillable reason) {
        return switch (reason) {
            case HELD -> "reported too late to be checked";
            case TEST -> "from tests";
            case AUDIT -> "from ad quality checks";
            case BOT -> "from bots";
            case NO_IMPRESSION -> "of impressions that were not billed";
            case REPEATED -> "counted more than once";
            case ABOVE_BID -> "reported with faulty data";
            case EXPIRED -> "from ads shown too late";
            case VOIDED -> "withdrawn after review";
        };
    }

    /** Without the characters that XML forbids, and with accents joined to their letters, as fonts have them. */
    static String clean(String text) {
        String lines = LINE_BREAK.matcher(text).replaceAll("\n");
        String printable = CONTROL.matcher(lines).replaceAll(" ");
        String valid = NO_CHARACTER.matcher(printable).replaceAll("\uFFFD");
        // Normalizing the whole text would swap the old forms of kanji that some names have for the usual ones.
        return ACCENTED.matcher(valid)
                .replaceAll(
                        letter -> Matcher.quoteReplacement(Normalizer.normalize(letter.group(), Normalizer.Form.NFC)));
    }

    static void checkTwoDecimals(Invoice invoice, String format) {
        int places = CurrencyCodes.placesOf(invoice.currency());
        if (places > 2) {
            throw new Failure(titleAndNumber(invoice) + " is in " + invoice.currency() + ", which has " + places
                    + " decimal places, but " + format + " allows 2. Use --format pdf or html for it.");
        }
    }
}

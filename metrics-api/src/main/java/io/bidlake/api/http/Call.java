package io.bidlake.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.bidlake.api.Instants;
import io.bidlake.api.Refusal;
import io.bidlake.api.metrics.Counts;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Range;
import io.bidlake.api.query.Sheet;
import io.bidlake.schemas.Limit;
import io.bidlake.services.sql.Spreadsheets;
import io.bidlake.settings.Party;
import io.bidlake.settings.PlainJson;
import io.javalin.http.Context;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.jspecify.annotations.Nullable;

/** One request: its parameters, each checked as it is read, and its answer. An empty parameter counts as absent. */
public final class Call {
    private static final int MAX_BODY_BYTES = 1 << 20;

    /** The figures that tell what media cost. */
    private static final Set<String> COST = Set.of("spend", "billable_spend", "cpc", "cpm", "cpa", "roas", "ecpm");

    private final Context context;
    private final Optional<Party> party;
    private final boolean hidesCost;

    public Call(Context context, OpenApi.Operation operation, Optional<Party> party, boolean hidesCost) {
        this.context = context;
        this.hidesCost = hidesCost;
        this.party = party;
        // A filter that is misspelt, or cannot be decoded, would be ignored and give wrong numbers.
        Set<String> seen = new HashSet<>();
        for (String pair : requireNonNullElse(context.queryString(), "").split("&", 0)) {
            String name = pair.split("=", 2)[0];
            if (!pair.isEmpty() && (!operation.parameters().contains(name) || !seen.add(name))) {
                throw Refusal.ofParameter(
                        name,
                        seen.contains(name)
                                ? "is given twice"
                                : "is not one of this route's parameters: " + operation.parameters());
            }
            if (!pair.replaceAll("%\\p{XDigit}{2}", "").matches("[^%]*")) {
                throw Refusal.ofParameter(name, "has a % that starts no escape; write it as %25");
            }
        }
        choice("format", Format.class);
    }

    private enum Format {
        JSON,
        CSV
    }

    /** The one to whom the caller is limited. The route's audience says of which type it can be. */
    Optional<Party> party() {
        return party;
    }

    boolean hidesCost() {
        return hidesCost;
    }

    /** Whether the caller gets null for that figure. */
    boolean hides(Object figure) {
        return hidesCost && COST.contains(figure.toString());
    }

    /** The parameter {@code sort}. An order by cost would tell of it too. */
    <T extends Enum<T>> T sort(T usual, T withoutCost) {
        T sort = choice("sort", usual.getDeclaringClass()).orElse(hidesCost ? withoutCost : usual);
        if (hides(sort)) {
            throw new Refusal(403, "This token cannot sort by " + sort + "; its statements have its own prices");
        }
        return sort;
    }

    /** A filter by a party's id, which for a limited caller is always its own. */
    Optional<String> partyId(String name) {
        Optional<String> own = party.map(Party::id);
        if (own.isPresent() && !text(name).or(() -> own).equals(own)) {
            throw new Refusal(403, "This token cannot ask about another " + name);
        }
        return own.or(() -> text(name));
    }

    ZoneId zone() {
        return text("time_zone").map(name -> Instants.zone("time_zone", name)).orElse(ZoneOffset.UTC);
    }

    String pathParameter(String name) {
        return checkLength(name, context.pathParam(name));
    }

    Optional<String> text(String name) {
        return Optional.ofNullable(context.queryParam(name))
                .filter(value -> !value.isEmpty())
                .map(value -> checkLength(name, value));
    }

    private static String checkLength(String name, String value) {
        if (value.length() > Limit.ID_LENGTH.max()) {
            throw Refusal.ofParameter(name, "is longer than " + Limit.ID_LENGTH.max() + " characters");
        }
        return value;
    }

    <T extends Enum<T>> Optional<T> choice(String name, Class<T> type) {
        return choice(name, EnumSet.allOf(type));
    }

    <T extends Enum<T>> Optional<List<T>> choices(String name, Class<T> type) {
        return text(name)
                .map(list -> Arrays.stream(list.split(",", -1))
                        .map(value -> named(name, value.strip(), EnumSet.allOf(type)))
                        .distinct()
                        .toList());
    }

    /** Where a route takes only some constants. */
    <T extends Enum<T>> Optional<T> choice(String name, Set<T> allowed) {
        return text(name).map(value -> named(name, value, allowed));
    }

    private static <T extends Enum<T>> T named(String name, String value, Set<T> allowed) {
        return allowed.stream()
                .filter(choice -> choice.name().equalsIgnoreCase(value))
                .findFirst()
                .orElseThrow(() -> Refusal.ofParameter(name, "takes " + allowed + ", not '" + value + "'"));
    }

    Counts counts() {
        return choice("counts", Counts.class).orElse(Counts.GROSS);
    }

    int offset() {
        String text = text("offset").orElse("0");
        if (!text.matches("\\d{1,9}")) {
            throw Refusal.ofParameter("offset", "must be a number from 0 on");
        }
        return Integer.parseInt(text);
    }

    int limit(int usual, int most) {
        String text = text("limit").orElse(Integer.toString(usual));
        if (!text.matches("[1-9]\\d{0,8}") || Integer.parseInt(text) > most) {
            throw Refusal.ofParameter("limit", "must be a number from 1 to " + most);
        }
        return Integer.parseInt(text);
    }

    /** It ends now unless told otherwise, and is of that length unless told where it starts. */
    Range range(Duration usualLength) {
        Instant to = text("to").map(text -> Instants.parse("to", text, zone())).orElseGet(Instant::now);
        Instant from =
                text("from").map(text -> Instants.parse("from", text, zone())).orElse(to.minus(usualLength));
        if (!from.isBefore(to)) {
            throw Refusal.ofParameter("from", "must be before to");
        }
        return new Range(from, to);
    }

    byte[] body() {
        try {
            byte[] body = context.contentLength() > MAX_BODY_BYTES
                    ? null
                    : context.bodyInputStream().readNBytes(MAX_BODY_BYTES + 1);
            if (body == null || body.length > MAX_BODY_BYTES) {
                throw new Refusal(413, "The body is larger than " + MAX_BODY_BYTES + " bytes");
            }
            return body;
        } catch (IOException e) {
            throw Refusal.ofParameter("body", "ended early");
        }
    }

    public void reply(String contentType, byte[] body) {
        context.contentType(contentType).result(body);
    }

    /** The body of a download. Its name needs no escaping. */
    OutputStream replyWithFile(String name) {
        return context.contentType("application/octet-stream")
                .header("Content-Disposition", "attachment; filename=\"" + name + "\"")
                .outputStream();
    }

    void reply(int status, Object json) {
        context.status(status);
        reply("application/json", PlainJson.bytes(json));
    }

    /** The fields that say what an answer covers. */
    Map<String, @Nullable Object> head(Range range, Measured<?> answer) {
        Map<String, @Nullable Object> head = new LinkedHashMap<>();
        head.put("from", Instants.text(range.from(), zone()));
        head.put("to", Instants.text(range.to(), zone()));
        head.put("freshness_seconds", answer.freshnessSeconds());
        return head;
    }

    /** Says so if the answer adds up several advertisers' campaigns of one id. CSV has only the header for that. */
    void noteMixed(Map<String, @Nullable Object> head, List<String> advertisers) {
        if (!advertisers.isEmpty()) {
            head.put("advertiser_ids", advertisers);
            context.header("Bidlake-Advertisers", Integer.toString(advertisers.size()));
        }
    }

    /** The rows that there are without the limit. CSV has only the header for that. */
    void noteTotal(Map<String, @Nullable Object> head, long rows) {
        head.put("total", rows);
        context.header("Bidlake-Total", Long.toString(rows));
    }

    /** Whether the parameter says so, whatever the headers do. */
    boolean namesCsv() {
        return choice("format", Format.class).equals(Optional.of(Format.CSV));
    }

    /** The rows as CSV if that was asked for, else as the {@code data} of the head. */
    void reply(Map<String, @Nullable Object> head, Sheet whole) {
        Sheet sheet = hidesCost ? whole.blanked(this::hides) : whole;
        String accepted = requireNonNullElse(context.header("Accept"), "");
        if (choice("format", Format.class).orElse(accepted.startsWith("text/csv") ? Format.CSV : Format.JSON)
                == Format.JSON) {
            head.put("data", sheet.asObjects());
            reply(200, head);
            return;
        }
        StringBuilder text = new StringBuilder();
        try (CSVPrinter csv = new CSVPrinter(text, CSVFormat.RFC4180)) {
            csv.printRecord(sheet.columns());
            for (List<@Nullable Object> row : sheet.rows()) {
                csv.printRecord(row.stream().map(Spreadsheets::cell));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        reply("text/csv; charset=utf-8", text.toString().getBytes(UTF_8));
    }
}

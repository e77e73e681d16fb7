package io.bidlake.watch.reports;

import static io.bidlake.settings.JsonFiles.check;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.JsonFiles;
import io.bidlake.watch.delivery.Http;
import io.bidlake.watch.delivery.Secret;
import java.net.URI;
import java.net.URLEncoder;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a report asks of the API, and as whom. */
record Question(
        String query,
        @Nullable RelativeRange range,
        @Nullable Secret token) {
    private static final String MONTH = "{month}";
    private static final String STATEMENTS = "/api/v1/statements";

    static Question parse(JsonNode entry, ZoneId zone) {
        String query = JsonFiles.text(entry, "query", "");
        check(query.startsWith("/api/v1/"), "query must be a route of the API, such as /api/v1/campaigns?limit=500");
        check(
                !query.contains("#")
                        && Http.url("http://api" + query.replace(MONTH, "")).isPresent(),
                "query must be escaped as in a URL, such as %20 for a space; only " + MONTH + " is filled in");
        check(!query.matches(".*[?&]format=(?!(?i)csv(&|$)).*"), "a report is CSV, so its query takes no other format");
        RelativeRange range = entry.has("range") ? RelativeRange.parse(JsonFiles.text(entry, "range", "")) : null;
        check(
                range == null || !has(query, "from|to|time_zone"),
                "range sets from, to and time_zone, so the query cannot");
        check(
                !query.contains(MONTH) || (range != null && range.isMonth()),
                MONTH + " needs the range last_month or this_month");
        check(
                range == null || query.contains(MONTH) || !query.startsWith(STATEMENTS),
                "statements take a period, so write period=" + MONTH);
        check(
                range == null || !query.matches("/api/v1/campaigns/[^/]*/live\\b.*"),
                "live is always of now, so it takes no range");
        check(
                zone instanceof ZoneOffset || zone.getId().contains("/"),
                "time_zone must be UTC, a zone such as Europe/Berlin, or an offset such as +05:30");
        check(
                range == null || !range.isOfDays() || !isByHour(query) || hasWholeHours(zone),
                "the days of " + zone + " start within an hour of UTC, which two runs would both report;"
                        + " give the query a granularity of MINUTE, DAY or TOTAL");
        return new Question(query, range, entry.has("token") ? Secret.parse(entry, "token") : null);
    }

    private static boolean isByHour(String query) {
        return query.startsWith("/api/v1/metrics") && !query.matches(".*[?&]granularity=(?i:minute|day|total)\\b.*");
    }

    private static boolean hasWholeHours(ZoneId zone) {
        return Stream.of(0, 6)
                .allMatch(months ->
                        ZonedDateTime.now(zone).plusMonths(months).getOffset().getTotalSeconds() % 3_600 == 0);
    }

    boolean isOfSupply() {
        return query.startsWith("/api/v1/supply");
    }

    Optional<RelativeRange.Span> span(ZonedDateTime run) {
        return Optional.ofNullable(range).map(relative -> relative.at(run));
    }

    /** The path and parameters for that run. */
    String at(ZonedDateTime run) {
        String asked = query + (has(query, "format") ? "" : (query.contains("?") ? "&" : "?") + "format=csv");
        if (range != null) {
            RelativeRange.Span span = range.at(run);
            asked = query.contains(MONTH)
                    ? asked.replace(MONTH, YearMonth.from(span.from()).toString())
                    : asked + "&from=" + span.from().toInstant() + "&to="
                            + span.to().toInstant();
        }
        // Statements are in the books' zone.
        if (!run.getZone().equals(ZoneOffset.UTC) && !has(query, "time_zone") && !query.startsWith(STATEMENTS)) {
            asked += "&time_zone=" + URLEncoder.encode(run.getZone().getId(), UTF_8);
        }
        return URI.create(asked).toASCIIString();
    }

    private static boolean has(String query, String parameters) {
        return query.matches(".*[?&](" + parameters + ")=.*");
    }
}

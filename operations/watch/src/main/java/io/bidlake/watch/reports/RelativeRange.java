package io.bidlake.watch.reports;

import io.bidlake.settings.JsonFiles;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** A range such as {@code yesterday}, which a run reckons from its scheduled time, in that time's zone. */
record RelativeRange(String name) {

    /** The end is left out. */
    record Span(ZonedDateTime from, ZonedDateTime to) {}

    static RelativeRange parse(String text) {
        String name = text.toLowerCase(Locale.ROOT).replace(' ', '_');
        JsonFiles.check(
                name.matches("today|yesterday|this_(week|month)|last_(hour|week|month|[1-9]\\d{0,3}_days)"),
                "range must be last_hour, today, yesterday, this_week, last_week, this_month, last_month,"
                        + " or such as last_7_days");
        return new RelativeRange(name);
    }

    boolean isMonth() {
        return name.endsWith("_month");
    }

    boolean isOfDays() {
        return !name.equals("last_hour");
    }

    Span at(ZonedDateTime run) {
        LocalDate day = run.toLocalDate();
        LocalDate monday = day.with(DayOfWeek.MONDAY);
        LocalDate first = day.withDayOfMonth(1);
        // At midnight nothing of the new day has happened, so "so far" is of the one that ends.
        LocalDate running = run.minusNanos(1).toLocalDate();
        // The API's hours are those of UTC.
        ZonedDateTime hour = run.toInstant().truncatedTo(ChronoUnit.HOURS).atZone(run.getZone());
        return switch (name) {
            case "last_hour" -> new Span(hour.minusHours(1), hour);
            case "today" -> soFar(running, run);
            case "this_week" -> soFar(running.with(DayOfWeek.MONDAY), run);
            case "this_month" -> soFar(running.withDayOfMonth(1), run);
            case "yesterday" -> days(day.minusDays(1), day, run);
            case "last_week" -> days(monday.minusWeeks(1), monday, run);
            case "last_month" -> days(first.minusMonths(1), first, run);
            default -> days(day.minusDays(Long.parseLong(name.replaceAll("\\D", ""))), day, run);
        };
    }

    private static Span soFar(LocalDate from, ZonedDateTime run) {
        return new Span(from.atStartOfDay(run.getZone()), run);
    }

    private static Span days(LocalDate from, LocalDate to, ZonedDateTime run) {
        return new Span(from.atStartOfDay(run.getZone()), to.atStartOfDay(run.getZone()));
    }
}

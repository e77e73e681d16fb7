package io.bidlake.intake.send;

import io.bidlake.openrtb.reading.Times;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.csv.CsvDates;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a report's days and hours, and finds out their zone. */
final class ReportTimes {
    private static final Pattern WITH_TIME = Pattern.compile("(.+?),?[T\\h]++(\\d\\d?:\\d\\d.*)");
    private static final Pattern YEAR_LAST = Pattern.compile("(\\d\\d?)[/-](\\d\\d?)[/-](\\d{4})\\b(.*)");

    final ZoneId zone;
    private final boolean hasDayFirst;
    private final boolean hasMonthFirst;

    /** The chosen zone holds whatever the file says. */
    ReportTimes(ReportLines lines, @Nullable ZoneId chosen) {
        List<String> named = Stream.concat(
                        lines.all.stream().map(line -> line.text("time_zone")),
                        Stream.of(lines.units.get("day"), lines.units.get("hour"), lines.sheet.zone())
                                .map(each -> Objects.toString(each, "")))
                .filter(name -> !name.isEmpty())
                .distinct()
                .toList();
        zone = chosen != null ? chosen : named.isEmpty() ? ZoneId.of("UTC") : zoneOf(named);
        List<Matcher> dates = lines.all.stream()
                .map(line -> YEAR_LAST.matcher(textOf(line)))
                .filter(Matcher::matches)
                .toList();
        hasDayFirst = dates.stream().anyMatch(date -> Integer.parseInt(date.group(1)) > 12);
        hasMonthFirst = dates.stream().anyMatch(date -> Integer.parseInt(date.group(2)) > 12);
    }

    private static ZoneId zoneOf(List<String> names) {
        try {
            if (names.size() == 1) {
                return ZoneId.of(names.get(0));
            }
        } catch (DateTimeException e) {
            // Such as PST, which has several meanings.
        }
        throw new IllegalArgumentException("its time zone is " + String.join(" and ", names)
                + "; name it with --time-zone, such as America/Los_Angeles");
    }

    static String textOf(ReportLines.Line line) {
        String day = line.text("day");
        String hour = line.text("hour");
        if (hour.matches("(?i)\\d\\d?(:\\d\\d.*|\\h?[AP]M)?") && !day.isEmpty()) {
            Matcher midnight = WITH_TIME.matcher(day);
            String time = hour.replaceFirst("^(\\d++)(?!:)", "$1:00");
            return midnight.matches()
                    ? midnight.group(1) + " " + time + midnight.group(2).replaceFirst("^[\\d:.]+(\\h?[AP]M)?", "")
                    : day + " " + time;
        }
        return hour.isEmpty() ? day : hour;
    }

    LocalDateTime read(String written) {
        // One day after the twelfth shows the order of all.
        String text = hasDayFirst == hasMonthFirst
                ? written
                : YEAR_LAST.matcher(written).replaceFirst(hasDayFirst ? "$3-$2-$1$4" : "$3-$1-$2$4");
        Matcher parts = WITH_TIME.matcher(text);
        if (!parts.matches() && !text.matches("\\d{9,}")) {
            return CsvDates.read(text).atStartOfDay();
        }
        String time = parts.matches() ? CsvDates.read(parts.group(1)) + " " + parts.group(2) : text;
        return Times.read(Times.inZone(time, zone).orElse(time))
                .map(instant -> LocalDateTime.ofInstant(instant, zone))
                .orElseThrow(() -> new IllegalArgumentException("the time " + written + " cannot be read"));
    }

    /** Throws if the times are days, but those of another zone. */
    boolean areHours(NavigableSet<LocalDateTime> starts, boolean hasHours) {
        if (starts.stream().allMatch(start -> start.toLocalTime().equals(LocalTime.MIDNIGHT))) {
            return false;
        }
        JsonFiles.check(
                (hasHours && starts.size() == 1)
                        || starts.stream()
                                .anyMatch(start -> !starts.subSet(start, false, start.plusHours(23), false)
                                        .isEmpty()),
                "its days start at " + starts.first().toLocalTime() + " in " + zone
                        + "; name its zone with --time-zone");
        return true;
    }
}

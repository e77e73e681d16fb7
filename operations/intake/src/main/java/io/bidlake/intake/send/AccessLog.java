package io.bidlake.intake.send;

import io.bidlake.openrtb.reading.Rejection;
import io.bidlake.schemas.RejectReason;
import io.bidlake.settings.PlainJson;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits the lines of a web server's common or combined log, into fields with the names of nginx's variables. */
final class AccessLog {
    private static final String QUOTED = "\"((?:[^\"\\\\]++|\\\\.)*+)\"";
    /** A request that is no HTTP at all, as scanners send, has only a method. More fields may follow the agent. */
    private static final Pattern LINE = Pattern.compile("(\\S++) \\S++ (\\S++|(?<= - )[^\\[]*?) \\[([^]]++)] "
            + "\"((?:[^\" \\\\]++|\\\\.)*+) ?((?:[^\" ?\\\\]++|\\\\.)*+)\\??((?:[^\"\\\\]++|\\\\.)*+)\""
            + " (\\d{3}) (\\S++)(?: " + QUOTED + " " + QUOTED + "(?: .*+)?)?\\s*+");

    private static final List<String> NAMES = List.of(
            "remote_addr remote_user time_local request_method uri args status body_bytes_sent http_referer http_user_agent"
                    .split(" "));

    private AccessLog() {}

    static boolean isOne(String sample) {
        return sample.lines().limit(10).anyMatch(line -> LINE.matcher(line).matches());
    }

    static Entry entry(String where, String line) {
        Matcher parts = LINE.matcher(line);
        if (!parts.matches()) {
            return Entry.refused(
                    where, new Rejection(RejectReason.MALFORMED, "the line is not in the combined log format"), line);
        }
        Map<String, String> fields = new LinkedHashMap<>();
        for (int index = 0; index < NAMES.size(); index++) {
            String value = parts.group(index + 1);
            if (value != null && !value.equals("-")) {
                // nginx writes a query's raw bytes as \xC3, which a URL has as %C3.
                fields.put(
                        NAMES.get(index),
                        NAMES.get(index).equals("args")
                                ? value.replaceFirst("(?:^| )HTTP/[\\d.]+$", "").replace("\\x", "%")
                                : value);
            }
        }
        return Entry.ofText(where, PlainJson.write(fields));
    }
}

package io.bidlake.intake.send;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.bidlake.openrtb.rows.Coverage;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.services.Numerals;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.csv.CsvCells;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Counts the paths that some messages have. */
final class PathCensus {
    /** Keys may be ids, of which there is no end. */
    private static final int MAX_PATHS = 10_000;

    /** Guesses at tags, by a path's words. The first that fits counts. */
    private static final List<Map.Entry<String, Pattern>> LOOKS = List.of(
            Map.entry("ip", Pattern.compile("(?:^|_)(?:ip|ipv[46]|remote_addr|forwarded_for)(?:$|_)")),
            Map.entry("geo", Pattern.compile("(?:^|_)(?:lat|lon|lng|zip)(?:$|_)|itude|post(?:al)?_?code")),
            Map.entry(
                    "id",
                    Pattern.compile(
                            "^user_|mail|phone|cookie|uid|(?:user|device)\\w*id|(?:^|_)(?:ifa|ifv|idf[av]|[gam]aid|url|page|ref)(?:$|_)")));

    /** A path to a value. */
    private static final class Branch {
        private final Map<String, Branch> below = new LinkedHashMap<>();
        private final List<String> keys;
        private long messages;
        private long lastMessage;
        private String type = "";
        private boolean repeats;

        Branch(List<String> keys) {
            this.keys = keys;
        }
    }

    private final Branch top = new Branch(List.of());
    private final List<Branch> branches = new ArrayList<>();
    private long messages;

    void add(ObjectNode message) {
        messages++;
        add(top, message, false);
    }

    private void add(Branch branch, JsonNode value, boolean inArray) {
        if (value.isArray()) {
            // Each imp or bid has a row of its own.
            boolean isRows = List.of("imp", "seatbid", "seatbid.bid").contains(String.join(".", branch.keys));
            value.forEach(item -> add(branch, item, !isRows));
        } else if (value.isObject()) {
            value.forEachEntry((key, inner) -> {
                if (!branch.below.containsKey(key) && branches.size() < MAX_PATHS && !key.equals(RawTopic.MAPPED)) {
                    branches.add(new Branch(
                            Stream.concat(branch.keys.stream(), Stream.of(key)).toList()));
                    branch.below.put(key, branches.get(branches.size() - 1));
                }
                Branch below = branch.below.get(key);
                if (below != null) {
                    add(below, inner, inArray);
                }
            });
        } else if (!value.isNull()) {
            branch.messages += branch.lastMessage == messages ? 0 : 1;
            branch.lastMessage = messages;
            branch.repeats |= inArray;
            branch.type = wider(
                    branch.type,
                    value.isBoolean()
                            ? "boolean"
                            : value.isIntegralNumber() && value.canConvertToLong()
                                    ? "long"
                                    : value.isFloatingPointNumber() ? "decimal" : "string");
        }
    }

    private static String wider(String type, String other) {
        if (type.isEmpty() || type.equals(other)) {
            return other;
        }
        return Set.of(type, other).equals(Set.of("long", "decimal")) ? "decimal" : "string";
    }

    /** The most frequent first. */
    private Stream<Branch> values() {
        return branches.stream()
                .filter(branch -> branch.messages > 0)
                .sorted(Comparator.comparingLong(branch -> -branch.messages));
    }

    /** The keys that nothing reads, without what lies in them. */
    List<String> skipped(Coverage coverage) {
        return values().flatMap(branch -> coverage.skippedPart(branch.keys).stream())
                .distinct()
                .toList();
    }

    /** A line of {@code columns.json} for each path that has no column and can have one. */
    List<String> suggestions(Coverage coverage, Dataset table) {
        Set<String> names = new HashSet<>();
        table.schema().getFields().forEach(column -> names.add(column.name()));
        return values().filter(branch -> !coverage.hasColumn(branch.keys)
                        && branch.keys.stream().allMatch(key -> key.matches("[^.\\[*]+")))
                .map(branch -> {
                    String path = String.join(".", branch.keys);
                    Map<String, String> line = new LinkedHashMap<>();
                    line.put("name", freeName(path, names));
                    line.put("from", path);
                    line.put("type", branch.type + (branch.repeats ? "[]" : ""));
                    coverage.pii(branch.keys)
                            .or(() -> LOOKS.stream()
                                    .filter(look -> look.getValue()
                                            .matcher(CsvCells.fieldName(path).replace('.', '_'))
                                            .find())
                                    .map(Map.Entry::getKey)
                                    .findFirst())
                            .ifPresent(tag -> line.put("pii", tag));
                    return PlainJson.write(line) + ", // in " + Numerals.count(branch.messages) + " of "
                            + Numerals.count(messages);
                })
                .toList();
    }

    private static String freeName(String path, Set<String> taken) {
        String letters = CsvCells.fieldName(path).replaceAll("[^a-z0-9]+", "_").replaceFirst("^_", "");
        String stem = (letters.matches("[a-z].*") ? "" : "x") + letters.substring(0, Math.min(letters.length(), 90));
        String name = stem;
        for (int number = 2; !taken.add(name); number++) {
            name = stem + "_" + number;
        }
        return name;
    }
}

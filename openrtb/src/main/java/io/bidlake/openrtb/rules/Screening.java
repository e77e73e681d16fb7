package io.bidlake.openrtb.rules;

import io.bidlake.openrtb.reading.FieldPath;
import io.bidlake.openrtb.reading.Node;
import io.bidlake.openrtb.reading.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Where in one topic's messages each kind of content rule looks. */
public final class Screening {
    /** A rule's first match in a message. */
    public record Finding(String field, ContentRules.Match match) {}

    private record Check(FieldPath path, BiFunction<ContentRules, String, List<ContentRules.Match>> matcher) {}

    private final List<Check> checks = new ArrayList<>();

    public Screening(Shape shape) {
        add(
                shape,
                ContentRules::inText,
                "site.name",
                "site.page",
                "site.ref",
                "site.keywords",
                "app.name",
                "app.keywords",
                "dooh.name",
                "dooh.keywords",
                "user.keywords",
                "seatbid.bid.adm",
                "click_url");
        add(
                shape,
                ContentRules::inDomain,
                "site.domain",
                "site.page",
                "site.publisher.domain",
                "app.domain",
                "app.publisher.domain",
                "dooh.domain",
                "dooh.publisher.domain",
                "seatbid.bid.adomain",
                "ad_domain",
                "click_url");
        add(
                shape,
                ContentRules::inCategory,
                "site.cat",
                "site.publisher.cat",
                "app.cat",
                "app.publisher.cat",
                "seatbid.bid.cat");
        add(shape, ContentRules::inAddress, "device.ip", "device.ipv6");
    }

    private void add(Shape shape, BiFunction<ContentRules, String, List<ContentRules.Match>> matcher, String... paths) {
        Arrays.stream(paths)
                .flatMap(path -> FieldPath.find(shape, path).stream())
                .forEach(path -> checks.add(new Check(path, matcher)));
    }

    /** Takes the levels of each of the message's rows. */
    public Collection<Finding> findings(ContentRules rules, List<Node[]> rows) {
        Map<String, Finding> byRule = new LinkedHashMap<>();
        for (Check check : checks) {
            int level = check.path().level();
            for (int row = 0; row < (level == 0 ? 1 : rows.size()) && level < rows.get(row).length; row++) {
                List<@Nullable Object> values = check.path().all(rows.get(row));
                if (!values.isEmpty()) {
                    match(rules, check, values, byRule);
                }
            }
        }
        return byRule.values();
    }

    private static void match(
            ContentRules rules, Check check, List<@Nullable Object> values, Map<String, Finding> byRule) {
        for (Object value : values) {
            if (value instanceof String text) {
                for (ContentRules.Match match : check.matcher().apply(rules, text)) {
                    byRule.putIfAbsent(match.rule(), new Finding(check.path().path(), match));
                }
            }
        }
    }
}

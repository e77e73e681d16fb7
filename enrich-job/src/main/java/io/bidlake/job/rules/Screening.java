package io.bidlake.job.rules;

import io.bidlake.job.reading.FieldPath;
import io.bidlake.job.reading.Node;
import io.bidlake.job.reading.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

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
            for (Node[] levels : check.path().level() == 0 ? rows.subList(0, 1) : rows) {
                for (Object value :
                        check.path().level() < levels.length ? check.path().all(levels) : List.of()) {
                    if (value instanceof String text) {
                        check.matcher()
                                .apply(rules, text)
                                .forEach(match -> byRule.putIfAbsent(
                                        match.rule(), new Finding(check.path().path(), match)));
                    }
                }
            }
        }
        return byRule.values();
    }
}

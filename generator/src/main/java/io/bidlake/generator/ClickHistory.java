package io.bidlake.generator;

import static java.util.Objects.requireNonNullElseGet;

import io.bidlake.generator.Market.Campaign;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The clicks that a conversion without a click id can be owed to. It works the answer out on its own. */
final class ClickHistory {
    private static final long WINDOW = Duration.ofHours(24).toMillis();

    private record Click(long time, String id, Campaign campaign) {}

    // The user who clicked longest ago comes first.
    private final Map<String, List<Click>> byUser = new LinkedHashMap<>();

    void add(String user, long time, String clickId, Campaign campaign) {
        List<Click> clicks = requireNonNullElseGet(byUser.remove(user), ArrayList::new);
        clicks.removeIf(click -> click.time() < time - 2 * WINDOW);
        clicks.add(new Click(time, clickId, campaign));
        byUser.put(user, clicks);
        Iterator<List<Click>> oldest = byUser.values().iterator();
        if (oldest.next().stream().allMatch(click -> click.time() < time - 2 * WINDOW)) {
            oldest.remove();
        }
    }

    /** Null if the conversion is organic. One that names an advertiser stays with that advertiser. */
    @Nullable
    String campaignOfLastClick(String user, @Nullable String advertiserId, long time) {
        return byUser.getOrDefault(user, List.of()).stream()
                .filter(click -> click.time() <= time && click.time() >= time - WINDOW)
                .filter(click -> advertiserId == null
                        || advertiserId.equals(click.campaign().advertiserId()))
                .max(Comparator.comparingLong(Click::time).thenComparing(Click::id))
                .map(click -> click.campaign().id())
                .orElse(null);
    }
}

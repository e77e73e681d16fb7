package io.bidlake.provision.connector;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.connect.ConnectorConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.sink.SinkRecord;

/** What the shipped connectors mask, and another of the same topic does not. That may be meant, so it is no fault. */
final class PrivacyGaps {
    private PrivacyGaps() {}

    static List<String> of(ConnectorConfig config, SinkRecord before, SinkRecord after) {
        if (Dataset.ofTopic(before.topic()).isEmpty()) {
            return List.of();
        }
        Map<String, String> input = Leaves.of(before.value());
        Map<String, String> output = Leaves.of(after.value());
        List<String> gaps = new ArrayList<>();
        if (input.containsKey("is_opted_out")
                && output.containsKey("user_id")
                && config.transforms().stream()
                        .noneMatch(transform -> transform.get("when").contains("is_opted_out"))) {
            gaps.add("users who have opted out keep their ids; add \"or is_opted_out?\" to the condition of Redact");
        }
        if (input.containsKey("click_url") && output.containsValue(input.get("click_url"))) {
            gaps.add("click_url is stored whole, with whatever its query says of the user; add StripUrl");
        }
        if (input.containsKey("device_geo_lat") && input.get("device_geo_lat").equals(output.get("device_geo_lat"))) {
            gaps.add("coordinates keep all their decimals; add a Redact that coarsens the tag geo to two");
        }
        return gaps;
    }
}

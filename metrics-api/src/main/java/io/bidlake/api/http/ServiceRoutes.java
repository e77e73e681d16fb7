package io.bidlake.api.http;

import io.bidlake.api.ingest.AdEvent;
import io.bidlake.api.ingest.EventBatch;
import io.bidlake.api.ingest.Ingestion;
import io.bidlake.api.query.Freshness;
import io.bidlake.api.query.Measured;
import io.bidlake.api.query.Trino;
import io.bidlake.settings.Party;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The operations of {@code openapi.json} that read no table. */
public record ServiceRoutes(Ingestion ingestion, Trino trino, Freshness freshness) {
    public void ingest(Call call) {
        EventBatch batch = EventBatch.parse(call.body());
        ingestion.send(batch.events());
        List<String> ids = batch.events().stream().map(AdEvent::id).toList();
        Map<String, Object> answer = new LinkedHashMap<>(Map.of("status", "ACCEPTED"));
        answer.put(batch.isSingle() ? "event_id" : "event_ids", batch.isSingle() ? ids.get(0) : ids);
        call.reply(202, answer);
    }

    public void health(Call call) {
        Measured<Boolean> kafka = freshness.measured(freshness::reachesKafka);
        boolean hasTrino = trino.answers();
        Map<String, @Nullable Object> answer = new LinkedHashMap<>();
        answer.put("status", hasTrino && kafka.value() ? "UP" : "DOWN");
        answer.put("trino", hasTrino ? "UP" : "DOWN");
        answer.put("kafka", kafka.value() ? "UP" : "DOWN");
        answer.put("freshness_seconds", kafka.freshnessSeconds());
        call.reply(hasTrino && kafka.value() ? 200 : 503, answer);
    }

    public void caller(Call call) {
        Map<String, @Nullable Object> answer = new LinkedHashMap<>();
        answer.put("party_type", call.party().map(Party::type).orElse(null));
        answer.put("party_id", call.party().map(Party::id).orElse(null));
        answer.put("sees_cost", !call.hidesCost());
        call.reply(200, answer);
    }
}

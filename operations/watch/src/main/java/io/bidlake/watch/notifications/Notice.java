package io.bidlake.watch.notifications;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.CostSecrecy;
import io.bidlake.settings.PlainJson;
import io.bidlake.watch.delivery.PlainText;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/**
 * What a receiver is told.
 *
 * @param id made of what it is about, so the same at every try. Receivers store it, so its making cannot change
 * @param about what the title names
 * @param advertiser the only one whose figures it has, if that is known
 * @param data the webhook's fields for this type
 */
public record Notice(
        String id,
        String type,
        String severity,
        Instant timestamp,
        String about,
        String message,
        @Nullable String advertiser,
        Map<String, @Nullable Object> data) {

    static boolean isAlert(GenericRecord record) {
        return record.getSchema().getFullName().equals(Dataset.ALERTS.schema().getFullName());
    }

    static Notice ofAlert(GenericRecord alert, Instant raisedAt) {
        String campaign = alert.get("campaign_id").toString();
        String type = alert.get("alert_type").toString();
        String severity = alert.get("severity").toString();
        String minute = Instant.ofEpochMilli((Long) alert.get("window_start")).toString();
        String advertiser = alert.hasField("advertiser_id") ? Objects.toString(alert.get("advertiser_id"), null) : null;
        Map<String, @Nullable Object> data = new LinkedHashMap<>();
        data.put("campaign_id", campaign);
        data.put("advertiser_id", advertiser);
        data.put("window_start", minute);
        data.put("observed", alert.get("observed"));
        data.put("baseline", alert.get("baseline"));
        // A budget that is changed can be reached again in the same minute.
        Object budget = type.equals("BUDGET") ? alert.get("baseline") : "";
        // Only alerts of a shared id have the advertiser in their id, so that those of older releases keep theirs.
        boolean isShared =
                alert.hasField("is_campaign_id_shared") && Boolean.TRUE.equals(alert.get("is_campaign_id_shared"));
        return new Notice(
                isShared
                        ? idOf(type, severity, campaign, minute, budget, Objects.toString(advertiser, ""))
                        : idOf(type, severity, campaign, minute, budget),
                type,
                severity,
                raisedAt,
                "campaign " + campaign,
                alert.get("message").toString(),
                advertiser,
                data);
    }

    static Notice ofVerification(String action, Instant dayStart, String detail, Instant loggedAt) {
        return new Notice(
                idOf(action, dayStart.toString()),
                action,
                "CRITICAL",
                loggedAt,
                "the day from " + dayStart,
                detail,
                null,
                Map.of("period_start", dayStart.toString()));
    }

    /** Its id is another too, since a budget could be guessed from the one that it has. */
    Notice withoutCost() {
        Map<String, @Nullable Object> rest = new LinkedHashMap<>(data);
        rest.put("observed", null);
        rest.put("baseline", null);
        return CostSecrecy.alertWithoutCost(type, severity)
                .map(words -> new Notice(
                        idOf(type, severity, PlainJson.write(rest)),
                        type,
                        severity,
                        timestamp,
                        about,
                        words,
                        advertiser,
                        rest))
                .orElse(this);
    }

    public static Notice test() {
        return new Notice(
                UUID.randomUUID().toString(),
                "TEST",
                "WARNING",
                Instant.now(),
                "this receiver",
                "Someone has run bidlake notify. Nothing is wrong.",
                null,
                Map.of());
    }

    private static String idOf(Object... parts) {
        return UUID.nameUUIDFromBytes(PlainJson.write(List.of(parts)).getBytes(UTF_8))
                .toString();
    }

    String title() {
        return PlainText.line(severity + " " + type + " for " + about);
    }

    /** For people: the message, and then a line for each field. */
    String text() {
        StringBuilder text = new StringBuilder();
        message.lines().forEach(line -> text.append(PlainText.line(line)).append('\n'));
        data.forEach((key, value) -> {
            if (value instanceof String words) {
                text.append('\n').append(key).append(": ").append(PlainText.line(words));
            }
        });
        return text + "\nid: " + id + "\n";
    }

    byte[] json() {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("id", id);
        json.put("type", type);
        json.put("severity", severity);
        json.put("timestamp", timestamp.toString());
        json.put("message", message);
        json.put("data", data);
        return PlainJson.bytes(json);
    }
}

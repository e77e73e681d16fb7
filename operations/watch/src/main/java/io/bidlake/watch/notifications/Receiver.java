package io.bidlake.watch.notifications;

import static io.bidlake.settings.JsonFiles.check;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.Placeholders;
import io.bidlake.watch.delivery.DeliveryFile;
import io.bidlake.watch.delivery.Http;
import io.bidlake.watch.delivery.Mailbox;
import io.bidlake.watch.delivery.Secret;
import io.bidlake.watch.delivery.Smtp;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** An entry of {@code notifications.json}: where notices go, and which. An empty list lets all pass. */
public record Receiver(List<Channel> channels, List<String> severities, List<String> types, List<String> advertisers) {
    public static final DeliveryFile<Receiver> FILE =
            new DeliveryFile<>("monitor.notifications", "receiver", Receiver::parse);

    static final List<String> CAMPAIGN_TYPES =
            List.of("CTR_DROP", "CTR_SPIKE", "SPEND_SPIKE", "IMPRESSIONS_STOPPED", "TRAFFIC_SURGE", "BUDGET");

    private static Receiver parse(JsonNode entry, Optional<Smtp> smtp) {
        JsonFiles.checkKeys(
                entry, List.of("webhook", "secret", "slack", "email", "severities", "types", "advertisers"));
        List<String> types = choices(
                entry,
                "types",
                Stream.concat(CAMPAIGN_TYPES.stream(), Verifications.TYPES.stream())
                        .toList());
        List<String> advertisers = JsonFiles.texts(entry, "advertisers");
        check(
                advertisers.isEmpty() || CAMPAIGN_TYPES.containsAll(types),
                "a verification is about all advertisers, so it cannot go to a receiver with advertisers");
        return new Receiver(
                channels(entry, smtp),
                choices(entry, "severities", List.of("WARNING", "CRITICAL")),
                types,
                advertisers);
    }

    private static List<Channel> channels(JsonNode entry, Optional<Smtp> smtp) {
        check(
                Stream.of("webhook", "slack", "email").filter(entry::has).count() == 1,
                "it needs exactly one of webhook, slack and email");
        if (entry.has("webhook")) {
            String url = JsonFiles.text(entry, "webhook", "");
            check(
                    Placeholders.areIn(url) || Http.url(url).isPresent(),
                    "webhook must be an http:// or https:// URL, without a user or password");
            return List.of(new Channel.Webhook(url, Secret.parse(entry, "secret")));
        }
        check(!entry.has("secret"), "only a webhook has a secret");
        return entry.has("slack")
                ? List.of(new Channel.Slack(Secret.parse(entry, "slack")))
                : Mailbox.parse(entry, smtp).stream()
                        .<Channel>map(Channel.Email::new)
                        .toList();
    }

    private static List<String> choices(JsonNode entry, String key, List<String> known) {
        List<String> chosen = JsonFiles.texts(entry, key).stream()
                .map(text -> text.toUpperCase(Locale.ROOT))
                .toList();
        chosen.forEach(choice -> check(known.contains(choice), key + " takes " + known + ", not " + choice));
        return chosen;
    }

    /** A receiver for some advertisers may be theirs, so it learns no more of spend than they may. */
    Notice shown(Notice notice, Predicate<Party> hidesCost) {
        String advertiser = notice.advertiser();
        return !advertisers.isEmpty()
                        && advertiser != null
                        && hidesCost.test(new Party(PartyType.ADVERTISER, advertiser))
                ? notice.withoutCost()
                : notice;
    }

    boolean wants(Notice notice) {
        return (severities.isEmpty() || severities.contains(notice.severity()))
                && (types.isEmpty() || types.contains(notice.type()))
                && (advertisers.isEmpty()
                        || (notice.advertiser() != null && advertisers.contains(notice.advertiser())));
    }
}

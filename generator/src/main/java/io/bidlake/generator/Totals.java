package io.bidlake.generator;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.MessageCounts;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.RejectReason;
import io.bidlake.schemas.TrackingType;
import io.bidlake.settings.PartyType;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What was sent, and what the pipeline must make of it. It is worked out from the plan, without the job's code. */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public final class Totals {
    /** A campaign's gross measures, and the part of them that a settled lake does not bill. Tests are in neither. */
    public record Billing(
            long impressions,
            long clicks,
            long conversions,
            @JsonProperty("spend_usd") BigDecimal spend,
            @JsonProperty("revenue_usd") BigDecimal revenue,
            @JsonProperty("unbillable_impressions") long unbillableImpressions,
            @JsonProperty("unbillable_clicks") long unbillableClicks,
            @JsonProperty("unbillable_spend_usd") BigDecimal unbillableSpend) {
        @JsonProperty("billable_spend_usd")
        public BigDecimal billableSpend() {
            return spend.subtract(unbillableSpend);
        }

        Billing plus(Billing other) {
            return new Billing(
                    impressions + other.impressions,
                    clicks + other.clicks,
                    conversions + other.conversions,
                    spend.add(other.spend),
                    revenue.add(other.revenue),
                    unbillableImpressions + other.unbillableImpressions,
                    unbillableClicks + other.unbillableClicks,
                    unbillableSpend.add(other.unbillableSpend));
        }
    }

    /** Whose an event is. Staged ones have only a campaign. */
    record Owners(
            String campaign,
            @Nullable String advertiser,
            @Nullable String publisher) {}

    /** Stands for the campaign of organic conversions. */
    public static final String ORGANIC = "(organic)";

    private final transient Rates rates;
    private final long seed;
    private final Map<String, MessageCounts> topics = new LinkedHashMap<>();
    private final Map<RejectReason, Long> rejects = new EnumMap<>(RejectReason.class);
    private final Map<String, Long> rows = new TreeMap<>();
    private final Map<String, Map<String, BigDecimal>> sums = new TreeMap<>();

    private final Map<String, Billing> campaigns = new TreeMap<>();

    /** The tracking events of impressions that count in a settled lake, by campaign. */
    private final Map<String, Map<TrackingType, Long>> tracking = new TreeMap<>();

    /** Billable dollars by type of party, then by its id, before any share. */
    private final Map<PartyType, Map<String, BigDecimal>> parties = new EnumMap<>(PartyType.class);

    Totals(long seed, Rates rates) {
        this.seed = seed;
        this.rates = rates;
        RawTopic.names().forEach(topic -> topics.put(topic, MessageCounts.NONE));
    }

    public long seed() {
        return seed;
    }

    /** By raw topic, under its usual name. */
    public Map<String, MessageCounts> topics() {
        return topics;
    }

    public Map<RejectReason, Long> rejects() {
        return rejects;
    }

    /** By table. */
    public Map<String, Long> rows() {
        return rows;
    }

    /** By price column, then by currency. */
    public Map<String, Map<String, BigDecimal>> sums() {
        return sums;
    }

    public Map<String, Billing> campaigns() {
        return campaigns;
    }

    public String toJson() {
        try {
            return JsonMapper.builder()
                    .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
                    .build()
                    .writerWithDefaultPrettyPrinter()
                    .writeValueAsString(this);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    void accepted(RawTopic topic) {
        topics.merge(topic.topic(), new MessageCounts(1, 1, 0, 0), MessageCounts::plus);
    }

    void rejected(RawTopic topic, RejectReason reason) {
        topics.merge(
                topic.topic(),
                reason == RejectReason.DUPLICATE ? new MessageCounts(1, 0, 1, 0) : new MessageCounts(1, 0, 0, 1),
                MessageCounts::plus);
        rejects.merge(reason, 1L, Long::sum);
        row(Dataset.REJECTED_EVENTS);
    }

    void row(Dataset dataset) {
        rows.merge(dataset.table(), 1L, Long::sum);
    }

    void price(String column, String currency, BigDecimal price) {
        sums.computeIfAbsent(column, unused -> new TreeMap<>()).merge(currency, price, BigDecimal::add);
    }

    /** The price is for a thousand, and has any multiplier in it. */
    void impression(Owners owners, BigDecimal cpm, String currency, long time, boolean billable) {
        spend(owners, 1, 0, dollars(cpm.divide(BigDecimal.valueOf(1000)), currency, time), billable);
    }

    void click(Owners owners, BigDecimal cost, String currency, long time, boolean billable) {
        spend(owners, 0, 1, dollars(cost, currency, time), billable);
    }

    private void owe(PartyType type, @Nullable String party, BigDecimal dollars) {
        if (party != null) {
            parties.computeIfAbsent(type, unused -> new TreeMap<>()).merge(party, dollars, BigDecimal::add);
        }
    }

    private void spend(Owners owners, long impressions, long clicks, BigDecimal dollars, boolean billable) {
        if (billable) {
            owe(PartyType.ADVERTISER, owners.advertiser(), dollars);
            owe(PartyType.PUBLISHER, owners.publisher(), dollars);
        }
        campaigns.merge(
                owners.campaign(),
                billable
                        ? new Billing(impressions, clicks, 0, dollars, BigDecimal.ZERO, 0, 0, BigDecimal.ZERO)
                        : new Billing(impressions, clicks, 0, dollars, BigDecimal.ZERO, impressions, clicks, dollars),
                Billing::plus);
    }

    void tracked(String campaign, TrackingType type) {
        tracking.computeIfAbsent(campaign, unused -> new EnumMap<>(TrackingType.class))
                .merge(type, 1L, Long::sum);
    }

    void conversion(@Nullable String campaign, BigDecimal amount, String currency, long time) {
        campaigns.merge(
                requireNonNullElse(campaign, ORGANIC),
                new Billing(0, 0, 1, BigDecimal.ZERO, dollars(amount, currency, time), 0, 0, BigDecimal.ZERO),
                Billing::plus);
    }

    private BigDecimal dollars(BigDecimal amount, String currency, long time) {
        return amount.multiply(requireNonNullElse(rates.at(currency, time), BigDecimal.ZERO))
                .setScale(12, RoundingMode.HALF_EVEN);
    }
}

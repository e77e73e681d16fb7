package io.bidlake.e2e;

import static io.bidlake.schemas.RawTopic.CLICKS;
import static io.bidlake.schemas.RawTopic.IMPRESSIONS;

import io.bidlake.schemas.RawTopic;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Months of priced events that come days late, twice, under each other's ids, or without an id or an advertiser. A euro is 1.25 dollars. */
final class UntidyMoney {
    private record Event(RawTopic topic, Instant time, String fields, BigDecimal dollars) {}

    private final Feeds feeds;
    private final Random random;
    private final List<Event> acceptedLastMonth = new ArrayList<>();

    UntidyMoney(Feeds feeds, Random random) {
        this.feeds = feeds;
        this.random = random;
    }

    /** Also sends last month's log again, whose facts are gone by then. Gives the dollars of both, with each event once. */
    BigDecimal send(YearMonth month) {
        feeds.asBackfill(true);
        BigDecimal sent = BigDecimal.ZERO;
        for (Event event : acceptedLastMonth) {
            feeds.at(event.time().toString(), event.topic(), event.fields());
            sent = sent.add(event.dollars());
        }
        if (!acceptedLastMonth.isEmpty()) {
            feeds.land(IMPRESSIONS, CLICKS);
        }
        acceptedLastMonth.clear();
        feeds.asBackfill(false);
        for (int number = 0; number < 600; number++) {
            boolean hasId = random.nextInt(20) > 0;
            Event event = event(month, hasId ? month + "-" + number / 3 : "", number % 3);
            int daysLate = random.nextInt(100);
            feeds.at(
                    event.time().toString(),
                    event.topic(),
                    event.fields() + ",'received_at':'" + event.time().plus(Duration.ofDays(daysLate)) + "'");
            sent = sent.add(event.dollars());
            if (hasId && daysLate <= 90) {
                acceptedLastMonth.add(event);
            }
        }
        feeds.land(IMPRESSIONS, CLICKS).asBackfill(true);
        acceptedLastMonth.stream()
                .filter(unused -> random.nextInt(4) == 0)
                .forEach(event -> feeds.at(timeIn(month).toString(), event.topic(), event.fields()));
        feeds.land(IMPRESSIONS, CLICKS);
        return sent;
    }

    private Instant timeIn(YearMonth month) {
        return month.atDay(1)
                .atStartOfDay(ZoneOffset.UTC)
                .toInstant()
                .plusSeconds(random.nextInt(month.lengthOfMonth() * 86_400));
    }

    private Event event(YearMonth month, String id, int exchange) {
        boolean isClick = random.nextInt(4) == 0;
        boolean inEuros = random.nextBoolean();
        BigDecimal price = BigDecimal.valueOf(random.nextInt(1, 9_000_000), 6);
        String fields = (isClick
                                ? "'click_id':'%s','cost':%s,'cost_currency':'%s'"
                                : "'impression_id':'%s','win_price':%s,'win_currency':'%s'")
                        .formatted(id, price.toPlainString(), inEuros ? "EUR" : "USD")
                + ",'exchange':'x" + exchange + "'"
                + (random.nextInt(10) == 0 ? "" : ",'advertiser_id':'seeded-" + random.nextInt(5) + "'");
        return new Event(
                isClick ? CLICKS : IMPRESSIONS,
                timeIn(month),
                fields,
                price.movePointLeft(isClick ? 0 : 3).multiply(new BigDecimal(inEuros ? "1.25" : "1")));
    }
}

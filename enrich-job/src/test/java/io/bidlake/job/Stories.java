package io.bidlake.job;

import static io.bidlake.schemas.RawTopic.BID_RESPONSES;

import io.bidlake.job.alerts.Activity;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Each story is run twice, read forwards by one task and shuffled among two, and must end the same. */
abstract class Stories {
    static final int HOUR = 3_600;

    @AutoClose
    private static RegistryServer registry;

    private static Path folder;

    private final List<RawMessage> story = new ArrayList<>();
    private final List<Activity> corrections = new ArrayList<>();
    private final List<String> options = new ArrayList<>();

    @BeforeAll
    static void start(@TempDir Path temporary) throws IOException {
        folder = temporary;
        registry = new RegistryServer(folder, 0);
        Files.writeString(
                folder.resolve("rates.csv"), "date,currency,usd_rate\n2026-01-01,EUR,1.1\n2026-01-11,EUR,2\n");
    }

    final void option(String option) {
        options.add(option);
    }

    final void file(String option, String content) throws IOException {
        option(option + "=" + Files.write(Files.createTempFile(folder, "option", ""), Story.json(content)));
    }

    final void at(int second, RawTopic topic, String json) {
        add(second, topic, false, json);
    }

    final void backfill(int second, RawTopic topic, String json) {
        add(second, topic, true, json);
    }

    /** Settlement adds that to the billable spend of the story's first minute. */
    final void settled(String campaign, String advertiser, double dollars) {
        corrections.add(Activity.correction(campaign, advertiser, Story.NOW, dollars));
    }

    /** A response with one bid, whose fields are given without their braces. */
    final void bid(int second, String request, String currency, String seat, String bid) {
        at(
                second,
                BID_RESPONSES,
                "{'id':'%s','cur':'%s','seatbid':[{'seat':'%s','bid':[{%s}]}]}"
                        .formatted(request, currency, seat, bid));
    }

    private void add(int second, RawTopic topic, boolean isBackfill, String json) {
        story.add(new RawMessage(
                topic,
                topic.topic(),
                0,
                story.size(),
                Story.NOW + second * 1_000L,
                isBackfill,
                null,
                Story.json(json)));
    }

    final void ends(Consumer<Run> check) throws Exception {
        String[] all = Stream.concat(
                        Stream.of("--registry-url=" + registry.url(), "--rates=" + folder.resolve("rates.csv")),
                        options.stream())
                .toArray(String[]::new);
        check.accept(new Run(story, corrections, 1, new Configuration(), all));
        Collections.shuffle(story, new Random(1));
        check.accept(new Run(story, corrections, 2, new Configuration(), all));
    }
}

package io.bidlake.job.funnel;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.job.JobOptions;
import io.bidlake.job.JobSettings;
import io.bidlake.job.Story;
import io.bidlake.job.state.Slots;
import io.bidlake.local.registry.RegistryServer;
import io.bidlake.openrtb.Identity;
import io.bidlake.openrtb.RawMessage;
import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.RawTopic;
import io.bidlake.schemas.rows.EncodedRow;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateExpiryTest {
    private static final long MINUTE = 60_000;

    @Test
    void idsAreForgottenByTheStreamsClockAndLeaveNothingBehind(@TempDir Path folder) throws Exception {
        try (RegistryServer registry = new RegistryServer(folder, 0)) {
            JobSettings settings = JobOptions.parse("--bootstrap-servers=unused", "--registry-url=" + registry.url())
                    .orElseThrow();
            try (var task = new KeyedOneInputStreamOperatorTestHarness<>(
                    new KeyedProcessOperator<>(new Deduplicate(settings)),
                    (Event event) -> Slots.of(event.id()),
                    Types.INT)) {
                task.open();
                RawMessage source = new RawMessage(RawTopic.CLICKS, "clicks", 0, 0, Story.NOW, false, null, null);
                for (int id = 0; id < 100; id++) {
                    task.processElement(
                            new Event(
                                    source,
                                    "id" + id,
                                    Identity.ID_ONLY,
                                    null,
                                    Story.NOW,
                                    Story.NOW,
                                    List.of(new EncodedRow(Dataset.CLICKS, new byte[0])),
                                    List.of(new byte[0])),
                            Story.NOW);
                }

                task.processWatermark(Story.NOW + 60 * MINUTE);
                assertThat(task.numKeyedStateEntries())
                        .as("each id, and when its slot is swept")
                        .isEqualTo(200);

                task.processWatermark(Story.NOW + 75 * MINUTE + 1);
                assertThat(task.numKeyedStateEntries()).isZero();
                assertThat(task.numEventTimeTimers()).isZero();
            }
        }
    }
}

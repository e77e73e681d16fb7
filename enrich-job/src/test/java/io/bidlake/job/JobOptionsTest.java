package io.bidlake.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.openrtb.Normalizer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JobOptionsTest {
    @Test
    void theProfileGivesDefaultsThatOptionsOverrule(@TempDir Path folder) throws IOException {
        Path profile = Files.writeString(
                folder.resolve("profile"),
                "job.rules=a\njob.rates=b\njob.budgets=c\njob.billing=d\njob.columns=e\njob.mappings=f\njob.privacy=g\njob.attribution-window=7d\n");

        JobSettings settings = JobOptions.parse(
                        "--bootstrap-servers=unused", "--registry-url=unused", "--profile=" + profile, "--rates=mine")
                .orElseThrow();

        assertThat(settings.files()).isEqualTo(new JobSettings.UserFiles("a", "mine", "c", "d", "e", "f", "g"));
        assertThat(settings.windows().attribution()).isEqualTo(Duration.ofDays(7));
        assertThat(settings.windows().maxLateness()).isEqualTo(Normalizer.DEFAULT_MAX_LATENESS);
    }
}

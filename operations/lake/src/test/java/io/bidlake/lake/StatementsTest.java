package io.bidlake.lake;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.schemas.MetricColumns;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** These statements list the metrics' columns, to stay readable, so a new column must be added to each. */
class StatementsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "src/main/resources/sql/roll-up/merge.sql",
                "src/main/resources/sql/verify/metric-differences.sql",
                "../../sql/views/19-metrics-by-grain.sql"
            })
    void everyDimensionIsGroupedAndEveryMeasureIsSummedInTheSchemasOrder(Path file) throws IOException {
        assertThat(Files.readString(file))
                .contains(String.join(", ", MetricColumns.DIMENSIONS))
                .containsSubsequence(MetricColumns.MEASURES.stream()
                        .map(measure -> "sum(" + measure + ")")
                        .toList());
    }
}

package io.bidlake.services.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.apache.iceberg.exceptions.CommitFailedException;
import org.apache.iceberg.exceptions.CommitStateUnknownException;
import org.apache.iceberg.exceptions.ValidationException;
import org.junit.jupiter.api.Test;

class SqlTest {
    private static boolean isRunAgain(Throwable cause) {
        return Sql.isCommitConflict(Sql.failure(new SQLException("Failed to commit", new RuntimeException(cause))));
    }

    @Test
    void onlyACommitThatCertainlyLostToARivalIsRunAgain() {
        assertThat(isRunAgain(new CommitFailedException("Requirement failed"))).isTrue();
        assertThat(isRunAgain(new ValidationException("Found conflicting files")))
                .isTrue();
        assertThat(isRunAgain(new CommitStateUnknownException(new RuntimeException("Timed out"))))
                .isFalse();
        assertThat(isRunAgain(new IllegalArgumentException("Column cannot be resolved")))
                .isFalse();
    }
}

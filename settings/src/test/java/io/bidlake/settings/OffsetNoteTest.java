package io.bidlake.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class OffsetNoteTest {
    @Test
    void aTopicThatGainsAnIdIsNotRecreated() {
        List<OffsetNote> notes =
                List.of(OffsetNote.parse("bidlake INTACT true 5 clicks:AAAAAAAAAAAAAAAAAAAAAA:7 conversions:first:9"));

        assertThat(OffsetNote.predecessor(notes, "clicks", "real")).isEmpty();
        assertThat(OffsetNote.predecessor(notes, "conversions", "second"))
                .contains(new OffsetNote.Topic("conversions", "first", 9));
    }
}

package io.bidlake.lake.erase;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PersonTest {
    private final Person person =
            new Person(List.of("user-12", "4711", "abc+defgh==", "6D92078A-8246-4BA4-AE5B-76104861E7DC"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"user_id":"user-12"}                     | true
            {"user_id":"user-123"}                    | false
            {"user_id":"superuser-12"}                | false
            https://a.example/?r=uid%3Duser-12        | true
            x\2H6d92078a-8246-4ba4-ae5b-76104861e7dcHere | true
            u=ifa%253D6d92078a-8246-4ba4-ae5b-76104861e7dc | true
            {"x":"abc+defgh\\u003d\\u003d"}           | true
            {"user":{"id":4711}}                      | true
            {"user_id":0.4711,"campaign_id":"4711"}   | false
            """)
    void findsAWholeIdInTextAndAfterItsLengthInAvro(String payload, boolean expected) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(packed)) {
            gzip.write(payload.getBytes(UTF_8));
        }
        assertThat(List.of(person.isIn(payload.getBytes(UTF_8)), person.isIn(packed.toByteArray())))
                .containsOnly(expected);
    }
}

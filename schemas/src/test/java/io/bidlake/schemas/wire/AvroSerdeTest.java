package io.bidlake.schemas.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.local.registry.RegistryServer;
import io.bidlake.schemas.RawTopic;
import io.bidlake.settings.Profile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AvroSerdeTest {
    private final AvroSerializer serializer = new AvroSerializer();
    private final AvroDeserializer deserializer = new AvroDeserializer();

    @AutoClose
    private RegistryServer server;

    private Map<String, String> settings;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        server = new RegistryServer(folder, 0);
        settings = Map.of("schema.registry.url", server.url());
        serializer.configure(settings, false);
        deserializer.configure(settings, false);
    }

    @Test
    void writesConfluentsFraming() {
        assertThat(serializer.serialize("text", "hi")).containsExactly(0, 0, 0, 0, 1, 4, 'h', 'i');
        assertThat(serializer.serialize("bytes", new byte[] {7})).containsExactly(0, 0, 0, 0, 2, 7);
        assertThat(deserializer.deserialize("bytes", new byte[] {0, 0, 0, 0, 2, 7}))
                .isEqualTo(ByteBuffer.wrap(new byte[] {7}));
    }

    @Test
    void roundTripsARecordAndATombstone() {
        GenericRecord click = new GenericData.Record(RawTopic.CLICKS.schema());
        click.put("click_id", "c-é");

        assertThat(deserializer.deserialize("clicks", serializer.serialize("clicks", click)))
                .isEqualTo(click);
        assertThat(deserializer.deserialize("clicks", serializer.serialize("clicks", null)))
                .isNull();
    }

    @Test
    void withoutAutoRegistrationOnlyKnownSchemasAreWritten() {
        AvroSerializer strict = new AvroSerializer();
        strict.configure(
                new Profile(settings).with("auto.register.schemas", "false").settings(), false);

        assertThatThrownBy(() -> strict.serialize("text", "hi")).hasMessageContaining("auto.register.schemas");
        assertThat(serializer.serialize("text", "hi")).isEqualTo(strict.serialize("text", "hi"));
    }

    @Test
    void aLengthOfTwoGigabytesIsRefusedNotAllocated() {
        serializer.serialize("text", "hi");

        assertThatThrownBy(() -> deserializer.deserialize("text", HexFormat.of().parseHex("0000000001" + "e0ffffff0f")))
                .isInstanceOf(SerializationException.class);
    }
}

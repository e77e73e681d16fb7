package io.bidlake.connect;

import static io.bidlake.connect.Harness.at;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MasksTest {
    private static final String EVERY_WAY = "io.bidlake.connect.Harness#everyWay";
    private static final String KEY = "key=" + Harness.KEY;
    // From: printf %s alice | openssl dgst -sha256 -hmac 0123456789abcdef-test
    private static final String ALICE = "k1:cc7480916d55d49eeaa593acf6344bf6e5de488f12b5055bd2be791ea607ee99";
    private static final String BOB = "k1:62bc03186b8cd385c9305a7e143eed9f1aa0da2796d8265e5de49f627dcc4c64";
    private static final String FORTY_TWO = "k1:954dd8683df57a97a8adfc17934391876fb1525c1e08942a22cc780f1757e46b";

    @ParameterizedTest
    @MethodSource(EVERY_WAY)
    void anIdHasOnePseudonymWhereverItStands(Side side, Object user) {
        Object masked = Harness.of(Pseudonymize.class, side, KEY, "fields=id,eids.id,ext.mail,number")
                .apply(user);

        assertThat(at(masked, "id")).containsExactly(ALICE);
        assertThat(at(masked, "eids.id")).containsExactly(ALICE, BOB);
        assertThat(at(masked, "ext.mail")).containsExactly(ALICE);
        assertThat(at(masked, "number")).containsExactly(FORTY_TWO);
        assertThat(at(masked, "eids.source")).containsExactly("a.example", "b.example");
        assertThat(at(masked, "ext.plan")).containsExactly("free");
        assertThat(user).isIn(Harness.user(), Harness.schemalessUser());
    }

    @ParameterizedTest
    @EnumSource
    void tagsSelectFieldsAndTheSchemaKeepsItsMetadata(Side side) {
        Struct masked = (Struct) Harness.of(Pseudonymize.class, side, KEY, "tags=id", "key.id=2027", "length=16")
                .apply(Harness.user());

        assertThat(masked.get("id")).isEqualTo("2027:" + ALICE.substring(3, 35));
        assertThat(masked.get("ip")).isEqualTo("203.0.113.77");
        assertThat(masked.getWithoutDefault("note")).isNull();
        assertThat(masked.schema())
                .extracting(Schema::name, Schema::version, Schema::doc, Schema::parameters)
                .containsExactly("User", 3, "A user.", Map.of("owner", "ads"));
        assertThat(masked.schema().field("id").schema())
                .extracting(Schema::doc, Schema::parameters, Schema::defaultValue)
                .containsExactly("The id.", Map.of("pii", "id"), null);
    }

    @ParameterizedTest
    @EnumSource
    void aScalarIsMaskedWholeAndNullStaysNull(Side side) {
        assertThat(Harness.of(Pseudonymize.class, side, KEY).apply("alice")).isEqualTo(ALICE);
        assertThat(Harness.of(Pseudonymize.class, side, KEY, "fields=id").apply(null))
                .isNull();
        assertThat(at(
                        Harness.of(Pseudonymize.class, side, KEY, "fields=geo.zip")
                                .apply(Harness.user().put("geo", null)),
                        "geo"))
                .containsOnlyNulls();
    }

    @ParameterizedTest
    @MethodSource(EVERY_WAY)
    void aRuleThatCannotApplyFailsAndShowsNoValue(Side side, Object user) {
        for (Class<?> mask : List.of(Pseudonymize.class, TruncateIp.class, Redact.class)) {
            assertThatThrownBy(() ->
                            Harness.of(mask, side, KEY, "fields=id,eids.idd").apply(user))
                    .isInstanceOf(DataException.class)
                    .hasMessageContaining("eids.idd")
                    .hasMessageNotContaining("alice");
            assertThatThrownBy(() -> Harness.of(mask, side, KEY).apply(user))
                    .hasMessageContaining("set fields or tags");
            assertThat(Harness.of(mask, side, KEY, "fields=idd", "on.missing.field=ignore")
                            .apply(user))
                    .isEqualTo(user);
        }
    }

    @Test
    void tagsAloneFailWithoutASchema() {
        assertThatThrownBy(() -> Harness.of(Redact.class, Side.VALUE, "tags=id").apply(Harness.schemalessUser()))
                .hasMessageContaining("has no tags");
    }

    @ParameterizedTest
    @ValueSource(strings = {"hunter2", "${env:BIDLAKE_PSEUDONYM_KEY}"})
    void aWeakOrUnresolvedKeyIsRefusedWithoutBeingShown(String key) {
        assertThatThrownBy(() -> Harness.of(Pseudonymize.class, Side.VALUE, "key=" + key))
                .isInstanceOf(ConfigException.class)
                .hasMessageNotContaining(key);
    }

    @ParameterizedTest
    @CsvSource({
        "203.0.113.77,24,48,203.0.113.0",
        "203.0.113.77,20,48,203.0.112.0",
        "203.0.113.77,0,48,0.0.0.0",
        "::ffff:203.0.113.77,24,48,203.0.113.0",
        "::FFFF:cb00:714d,24,48,203.0.113.0",
        "2001:DB8:1:2::3,24,48,2001:db8:1::",
        "2001:db8:0:ff12::1,24,56,2001:db8:0:ff00::",
        "[2001:db8::1],24,128,2001:db8::1",
        "fe80::1%eth0,24,48,fe80::",
        "::1,24,48,::",
        "localhost,24,48,",
        "cafe,24,48,",
        "203.0.113,24,48,",
        "203.0.113.256,24,48,",
        "203.0.113.7.7,24,48,",
        "203.0.113.7:80,24,48,",
        "1:2,24,48,",
        "'',24,48,",
        "1.2.3.x1,24,48,"
    })
    void truncatesAddressesAndNullsTheRest(String sent, int ipv4, int ipv6, String expected) {
        assertThat(Harness.of(TruncateIp.class, Side.VALUE, "ipv4.prefix=" + ipv4, "ipv6.prefix=" + ipv6)
                        .apply(sent))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @MethodSource(EVERY_WAY)
    void redactsOnlyWhenItsConditionHolds(Side side, Object user) {
        Object redacted = Harness.of(Redact.class, side, "fields=id,geo,eids.id", "when=coppa")
                .apply(user);
        Object kept = Harness.of(Redact.class, side, "fields=id,geo,eids.id", "when=not coppa")
                .apply(user);

        assertThat(Stream.of("id", "geo", "eids.id").flatMap(path -> at(redacted, path).stream()))
                .hasSize(4)
                .containsOnlyNulls();
        assertThat(Stream.of("id", "geo.zip", "eids.id").flatMap(path -> at(kept, path).stream()))
                .containsExactly("alice", "90210", "alice", "bob");
        if (redacted instanceof Struct struct) {
            assertThat(struct.get("id"))
                    .as("as a sink reads it, which would find a default")
                    .isNull();
            assertThat(struct.schema()).isEqualTo(((Struct) kept).schema());
        }
    }

    @ParameterizedTest
    @MethodSource(EVERY_WAY)
    void coarsens(Side side, Object user) {
        Object coarse =
                Harness.of(Redact.class, side, "fields=geo", "action=coarsen").apply(user);

        assertThat(at(coarse, "geo.lat")).containsExactly(-33.8);
        assertThat(at(coarse, "geo.zip")).containsExactly("902");
        assertThat(at(
                        Harness.of(Redact.class, side, "fields=number", "action=coarsen", "decimal.places=-1")
                                .apply(user),
                        "number"))
                .containsExactly(40L);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://a:b@c@shop.example:8/p/q?id=1&UTM_Source=x&gclid=2#utm_f=3 | https://shop.example:8/p/q?UTM_Source=x&gclid=2
            shop.example/p?utm_term=ann%40mail.example;utm_a=1                 | shop.example/p?utm_a=1
            https://ad.example/clk;dc_rdid=1;ip=2?u=3                          | https://ad.example/clk
            https://ad.example/r/https%3A%2F%2Fshop.example%3Fuid%3D7          | https://ad.example/r
            https://shop.example/hello/ann@mail.example/x                      | https://shop.example/hello
            https://shop.example/#/p?utm_a=1                                   | https://shop.example/
            https://shop.example/?utm_a=x%26ifa%3D7&utm_b=a%26b                | https://shop.example/?utm_b=a%26b
            uid=7&x=1                                                          |
            """)
    void aUrlKeepsItsPathAndTheListedParameters(String url, String expected) {
        Harness strip = Harness.of(StripUrl.class, Side.VALUE, "fields=url", "keep.parameters=utm_*,gclid");
        assertThat(Harness.at(strip.apply(Map.of("url", url)), "url")).containsExactly(expected);
    }
}

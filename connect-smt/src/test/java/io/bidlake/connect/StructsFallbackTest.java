package io.bidlake.connect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.connect.fields.Structs;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link Structs} gives the same results where Kafka's {@link Struct} has no field named {@code values}. */
class StructsFallbackTest {
    @ParameterizedTest
    @ValueSource(classes = {Copies.class, Transforms.class})
    void withKafkaAsItIs(Class<? extends Runnable> checks) throws ReflectiveOperationException {
        assertThat(Struct.class.getDeclaredFields()).extracting(Field::getName).contains("values");

        checks.getConstructor().newInstance().run();
    }

    @ParameterizedTest
    @ValueSource(classes = {Copies.class, Transforms.class})
    void withAKafkaThatHasRenamedTheField(Class<? extends Runnable> checks) throws ReflectiveOperationException {
        ClassLoader worker = new OtherKafka();
        assertThat(worker.loadClass(Struct.class.getName()).getDeclaredFields())
                .extracting(Field::getName)
                .doesNotContain("values");

        ((Runnable) worker.loadClass(checks.getName()).getConstructor().newInstance()).run();
    }

    public static final class Copies implements Runnable {
        private static Schema schema(Schema number) {
            return SchemaBuilder.struct()
                    .field("number", number)
                    .field("name", Schema.STRING_SCHEMA)
                    .field(
                            "unset",
                            SchemaBuilder.string().defaultValue("default").build())
                    .field(
                            "note",
                            SchemaBuilder.string()
                                    .optional()
                                    .defaultValue("none")
                                    .build())
                    .build();
        }

        @Override
        public void run() {
            Struct original =
                    new Struct(schema(Schema.INT64_SCHEMA)).put("number", 42L).put("name", "alice");
            Schema retyped = schema(Schema.OPTIONAL_STRING_SCHEMA);

            Struct copy = Structs.copy(original, retyped);
            Structs.set(copy, retyped.field("number"), "forty-two");

            assertThat(retyped.fields())
                    .extracting(field -> copy.getWithoutDefault(field.name()))
                    .containsExactly("forty-two", "alice", null, null);
            Structs.set(copy, retyped.field("number"), null);
            assertThat(copy.get("number")).isNull();
            assertThat(original.get("number")).isEqualTo(42L);
        }
    }

    public static final class Transforms implements Runnable {
        @Override
        public void run() {
            Struct user = Harness.user();
            Object masked = Harness.of(
                            Pseudonymize.class, Side.VALUE, "key=" + Harness.KEY, "fields=number", "length=16")
                    .apply(user);
            masked = Harness.of(TruncateIp.class, Side.VALUE, "tags=ip").apply(masked);
            masked = Harness.of(Redact.class, Side.VALUE, "fields=geo.lat,eids.id", "when=coppa")
                    .apply(masked);
            masked = Harness.of(RouteToTable.class, Side.VALUE, "field=id", "table.format=db.by_{}", "fallback=db.rest")
                    .apply(masked);

            // From: printf 42 | openssl dgst -sha256 -hmac 0123456789abcdef-test
            assertThat(Harness.at(masked, "number")).containsExactly("k1:954dd8683df57a97a8adfc1793439187");
            assertThat(Harness.at(masked, "ip")).containsExactly("203.0.113.0");
            assertThat(Harness.at(masked, "geo.lat")).containsOnlyNulls();
            assertThat(Harness.at(masked, "geo.zip")).containsExactly("90210");
            assertThat(Harness.at(masked, "eids.id")).containsExactly(null, null);
            assertThat(Harness.at(masked, "eids.source")).containsExactly("a.example", "b.example");
            assertThat(Harness.at(masked, "note")).containsOnlyNulls();
            assertThat(Harness.at(masked, "_table")).containsExactly("db.by_alice");
            assertThat(user).isEqualTo(Harness.user());
        }
    }

    /** Loads Connect's classes and the plugin's anew, with that one name changed in the real class file. */
    private static final class OtherKafka extends ClassLoader {
        OtherKafka() {
            super(StructsFallbackTest.class.getClassLoader());
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.startsWith("org.apache.kafka.connect.") && !name.startsWith("io.bidlake.connect.")) {
                return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : findClass(name);
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
                byte[] code = file.readAllBytes();
                if (name.equals(Struct.class.getName())) {
                    // A constant is its length and its text, so a name of the same length moves nothing.
                    code = new String(code, ISO_8859_1)
                            .replace("\0\6values", "\0\6stored")
                            .getBytes(ISO_8859_1);
                }
                return defineClass(name, code, 0, code.length);
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }
    }
}

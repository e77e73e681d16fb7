package io.bidlake.connect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.connect.fields.Mask;
import io.bidlake.connect.fields.Options;
import io.bidlake.connect.fields.Selection;
import io.bidlake.schemas.wire.WireFormat;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Type;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.apache.kafka.connect.connector.ConnectRecord;

/** Replaces ids with keyed hashes. One key gives an id the same pseudonym in every field, so joins hold. */
public abstract class Pseudonymize<R extends ConnectRecord<R>> extends SidedTransform<R> {
    private static final String KEY = "key";
    private static final String KEY_ID = "key.id";
    private static final String LENGTH = "length";
    private static final String ALGORITHM = "HmacSHA256";
    private static final int SHORTEST_KEY = 16;

    Pseudonymize(Side side) {
        super(side);
    }

    @Override
    public ConfigDef config() {
        return Selection.options()
                .define(
                        KEY,
                        Type.PASSWORD,
                        ConfigDef.NO_DEFAULT_VALUE,
                        Options.parsedBy(key -> checkKey(((Password) key).value())),
                        Importance.HIGH,
                        "The secret, of at least 16 characters. Take it from a config provider.")
                .define(
                        KEY_ID,
                        Type.STRING,
                        "k1",
                        Options.parsedBy(id -> checkKeyId((String) id)),
                        Importance.MEDIUM,
                        "Starts every pseudonym, followed by a colon. Change it with the key, so that a row shows which key made it.")
                .define(
                        LENGTH,
                        Type.INT,
                        32,
                        ConfigDef.Range.between(16, 32),
                        Importance.LOW,
                        "How many bytes of the HMAC-SHA-256 to keep, from 16 to 32.");
    }

    private static void checkKey(String key) {
        // Connect leaves a placeholder as it is when its provider has no such value, and that text is no secret.
        if (key.matches("\\$\\{.*}")) {
            throw new ConfigException("the worker's config providers did not resolve its placeholder");
        }
        if (key.length() < SHORTEST_KEY) {
            throw new ConfigException("it is shorter than " + SHORTEST_KEY + " characters");
        }
    }

    private static void checkKeyId(String id) {
        if (!id.matches("[\\w.-]{1,32}")) {
            throw new ConfigException("it takes 1 to 32 letters, digits, dots, dashes or underscores");
        }
    }

    @Override
    Step<R> configure(AbstractConfig options) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(new SecretKeySpec(options.getPassword(KEY).value().getBytes(UTF_8), ALGORITHM));
            return masking(
                    options,
                    new Hmac(mac, (options.getString(KEY_ID) + ":").getBytes(ISO_8859_1), options.getInt(LENGTH)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JVM has " + ALGORITHM, e);
        }
    }

    private record Hmac(Mac mac, byte[] prefix, int length) implements Mask {
        private static final byte[] DIGITS = "0123456789abcdef".getBytes(ISO_8859_1);

        @Override
        public Object apply(Object id) {
            byte[] hash = mac.doFinal(bytes(id));
            byte[] text = Arrays.copyOf(prefix, prefix.length + 2 * length);
            for (int index = 0; index < length; index++) {
                text[prefix.length + 2 * index] = DIGITS[hash[index] >> 4 & 0xf];
                text[prefix.length + 2 * index + 1] = DIGITS[hash[index] & 0xf];
            }
            return new String(text, ISO_8859_1);
        }

        /** A number is hashed as its digits, so that an id matches whether it was sent as a number or as text. */
        private static byte[] bytes(Object id) {
            if (id instanceof byte[] bytes) {
                return bytes;
            } else if (id instanceof ByteBuffer buffer) {
                return WireFormat.remaining(buffer);
            }
            // A Date's own text depends on the worker's time zone.
            return (id instanceof java.util.Date time ? Long.toString(time.getTime()) : id.toString()).getBytes(UTF_8);
        }

        @Override
        public boolean givesText() {
            return true;
        }
    }

    /** Pseudonymizes the record's key. */
    public static final class Key<R extends ConnectRecord<R>> extends Pseudonymize<R> {
        public Key() {
            super(Side.KEY);
        }
    }

    /** Pseudonymizes the record's value. */
    public static final class Value<R extends ConnectRecord<R>> extends Pseudonymize<R> {
        public Value() {
            super(Side.VALUE);
        }
    }
}

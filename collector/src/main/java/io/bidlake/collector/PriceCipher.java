package io.bidlake.collector;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Google's encrypted prices: an IV, the price under a pad, and a signature. */
final class PriceCipher {
    private static final int IV_BYTES = 16;
    private static final int SIGNATURE_START = IV_BYTES + Long.BYTES;
    private static final int SIGNATURE_BYTES = 4;

    private final Mac encryption;
    private final Mac integrity;

    PriceCipher(byte[] encryptionKey, byte[] integrityKey) {
        encryption = hmacSha1(encryptionKey);
        integrity = hmacSha1(integrityKey);
    }

    /** Null if its form or its signature is wrong. */
    synchronized @Nullable BigDecimal decrypt(String text) {
        byte[] sent = base64(text);
        if (sent.length != SIGNATURE_START + SIGNATURE_BYTES) {
            return null;
        }
        byte[] iv = Arrays.copyOf(sent, IV_BYTES);
        long price = ByteBuffer.wrap(sent).getLong(IV_BYTES)
                ^ ByteBuffer.wrap(encryption.doFinal(iv)).getLong();
        byte[] signature = integrity.doFinal(
                ByteBuffer.allocate(SIGNATURE_START).putLong(price).put(iv).array());
        return MessageDigest.isEqual(
                        Arrays.copyOf(signature, SIGNATURE_BYTES),
                        Arrays.copyOfRange(sent, SIGNATURE_START, sent.length))
                ? BigDecimal.valueOf(price)
                : null;
    }

    /** In either alphabet, also where a URL has made a space of a plus or padded with dots. Empty if it is no base64. */
    static byte[] base64(String text) {
        try {
            return Base64.getUrlDecoder()
                    .decode(text.replace('+', '-')
                            .replace(' ', '-')
                            .replace('/', '_')
                            .replace('.', '='));
        } catch (IllegalArgumentException e) {
            return new byte[0];
        }
    }

    private static Mac hmacSha1(byte[] key) {
        try {
            Mac mac = Mac.getInstance("HmacSHA1");
            mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
            return mac;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HMAC-SHA1", e);
        }
    }
}

package io.bidlake.collector;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.Map;
import java.util.StringJoiner;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Signs the collector's URLs. It needs only the JDK, so a bidder can copy this file. Thread-safe. */
public final class LinkSigner {
    private static final int SIGNATURE_BYTES = 16;

    private final Mac mac;

    public LinkSigner(String key) {
        try {
            mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key.getBytes(UTF_8), mac.getAlgorithm()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HMAC-SHA256", e);
        }
    }

    /**
     * Gives a path and a query that ends in its signature. Put the collector's address before it, and macros after it.
     *
     * @param kind impression, click, conversion or tracking
     * @param fields at least one
     */
    public String link(String kind, Map<String, String> fields) {
        StringJoiner target = new StringJoiner("&", "/v1/" + kind + "?", "");
        fields.forEach((name, value) -> target.add(encode(name) + "=" + encode(value)));
        return target + "&sig=" + signature(target.toString());
    }

    /** Of a path and a query, exactly as they stand in the URL. */
    public synchronized String signature(String pathAndQuery) {
        return HexFormat.of().formatHex(mac.doFinal(pathAndQuery.getBytes(UTF_8)), 0, SIGNATURE_BYTES);
    }

    static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}

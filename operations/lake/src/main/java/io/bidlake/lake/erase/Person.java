package io.bidlake.lake.erase;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.bidlake.schemas.Limit;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The ids of those who are to be erased. They never go into a statement, a table or a message. */
public final class Person {
    private static final int PSEUDONYM_BYTES = 16;
    private static final Pattern ESCAPE = Pattern.compile("(?:%|\\\\u00)(\\p{XDigit}{2})");

    /** A shorter id may as well be a price or a campaign, so in text it counts only after such a name. */
    private static final int UNMISTAKABLE_LENGTH = 8;

    private static final Pattern NAME_OF_AN_ID =
            Pattern.compile("(?i)(?:user|uid|ifa|device)\\w*\\W*(?:id\\W*)?[^\\w.]$");

    /** Device ids come in either letter case. */
    private final Set<String> spellings = new LinkedHashSet<>();

    public Person(Collection<String> ids) {
        for (String id : ids) {
            spellings.add(id);
            if (id.matches("\\p{XDigit}{8}(-?\\p{XDigit}{4}){3}-?\\p{XDigit}{12}")) {
                spellings.addAll(List.of(id.toLowerCase(Locale.ROOT), id.toUpperCase(Locale.ROOT)));
            }
        }
    }

    /** As {@code digests.sql} makes them of what Pseudonymize writes. */
    Set<String> digests(Collection<String> keys) {
        Set<String> digests = new TreeSet<>();
        try {
            for (String key : keys) {
                Mac mac = Mac.getInstance("HmacSHA256");
                mac.init(new SecretKeySpec(key.getBytes(UTF_8), "HmacSHA256"));
                for (String id : spellings) {
                    String pseudonym = HexFormat.of().formatHex(mac.doFinal(id.getBytes(UTF_8)), 0, PSEUDONYM_BYTES);
                    digests.add(HexFormat.of()
                            .formatHex(MessageDigest.getInstance("SHA-256").digest(pseudonym.getBytes(UTF_8))));
                }
            }
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JVM has these algorithms", e);
        }
        return digests;
    }

    /** Whether a raw message of any encoding holds one of the ids, and not just a longer one that contains it. */
    boolean isIn(byte[] payload) {
        String bytes = new String(expanded(payload), ISO_8859_1);
        boolean isText = bytes.chars().noneMatch(unit -> unit < '\t');
        // A URL inside a URL is escaped twice.
        return Stream.iterate(bytes, Person::unescaped)
                .limit(3)
                .distinct()
                .anyMatch(form -> spellings.stream()
                        .anyMatch(id -> isIn(form, isText, new String(id.getBytes(UTF_8), ISO_8859_1))));
    }

    private static String unescaped(String bytes) {
        return ESCAPE.matcher(bytes.replace("\\/", "/"))
                .replaceAll(
                        escape -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16))));
    }

    private static boolean isIn(String bytes, boolean isText, String id) {
        for (int start = bytes.indexOf(id); start >= 0; start = bytes.indexOf(id, start + 1)) {
            int end = start + id.length();
            char before = start == 0 ? ' ' : bytes.charAt(start - 1);
            // Protobuf and Avro put a text's length before it, and anything after it.
            boolean hasLength = !isText && (before == id.length() || before == 2 * id.length());
            boolean isWhole = !isOfAnId(before) && (end == bytes.length() || !isOfAnId(bytes.charAt(end)));
            if (hasLength
                    || (isWhole
                            && (id.length() >= UNMISTAKABLE_LENGTH
                                    || NAME_OF_AN_ID
                                            .matcher(bytes)
                                            .region(Math.max(0, start - 60), start)
                                            .find()))) {
                return true;
            }
        }
        return false;
    }

    private static boolean isOfAnId(char character) {
        return character < 128 && (Character.isLetterOrDigit(character) || character == '-' || character == '_');
    }

    /** As much as can be unpacked, if it is gzip. */
    private static byte[] expanded(byte[] payload) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(payload))) {
            byte[] buffer = new byte[1024];
            for (int length = in.read(buffer);
                    length > 0 && bytes.size() < 16 * Limit.MESSAGE_BYTES.max();
                    length = in.read(buffer)) {
                bytes.write(buffer, 0, length);
            }
        } catch (IOException e) {
            return bytes.size() == 0 ? payload : bytes.toByteArray();
        }
        return bytes.toByteArray();
    }
}

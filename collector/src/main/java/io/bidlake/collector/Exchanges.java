package io.bidlake.collector;

import static io.bidlake.settings.JsonFiles.check;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.settings.JsonFiles;
import io.bidlake.settings.Placeholders;
import io.bidlake.settings.Profile;
import io.bidlake.settings.TextFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BinaryOperator;

/** The file {@code exchanges.json}: how each exchange writes the price that it puts into a URL. */
public record Exchanges(Map<String, PriceFormat> formats) {
    static final Exchanges NONE = new Exchanges(Map.of());

    private static final Map<String, Integer> PLACES = Map.of("currency", 0, "micros", 6, "nanos", 9);
    private static final int KEY_BYTES = 32;

    public static Exchanges of(Profile profile) {
        return read(profile, Placeholders::fill);
    }

    /** It looks no key up, since only the collector needs to have them. */
    public static Optional<String> fault(Profile profile) {
        try {
            read(profile, (name, placeholder) -> Base64.getEncoder().encodeToString(new byte[KEY_BYTES]));
            return Optional.empty();
        } catch (IllegalArgumentException e) {
            return Optional.ofNullable(e.getMessage());
        }
    }

    /** A file that is yet to be made has no entries, but a folder that is absent is taken for a mistake. */
    private static Exchanges read(Profile profile, BinaryOperator<String> secrets) {
        Path file = profile.file("collector.exchanges").orElse(null);
        if (file == null
                || (Files.notExists(file)
                        && Files.isDirectory(file.toAbsolutePath().resolveSibling(".")))) {
            return NONE;
        }
        try {
            return parse(TextFiles.read(file), secrets);
        } catch (IllegalArgumentException e) {
            // Only the message: a parser's own exception may quote a secret.
            throw new IllegalArgumentException(file + ": " + e.getMessage());
        }
    }

    static Exchanges parse(String json, BinaryOperator<String> secrets) {
        Map<String, PriceFormat> formats = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        JsonFiles.object(json)
                .forEachEntry((name, entry) -> formats.put(name, JsonFiles.at(name, () -> format(entry, secrets))));
        return new Exchanges(formats);
    }

    private static PriceFormat format(JsonNode entry, BinaryOperator<String> secrets) {
        JsonFiles.checkKeys(entry, List.of("price_unit", "price_per", "encryption_key", "integrity_key"));
        String unit = JsonFiles.text(entry, "price_unit", "currency");
        String per = JsonFiles.text(entry, "price_per", "thousand");
        check(PLACES.containsKey(unit), "price_unit must be currency, micros or nanos");
        check(per.equals("thousand") || per.equals("event"), "price_per must be thousand or event");
        boolean isEncrypted = entry.has("encryption_key") || entry.has("integrity_key");
        // An encrypted price is a whole number, so the default would bill a million times too much.
        check(
                !isEncrypted || (entry.has("price_unit") && entry.has("price_per")),
                "an encrypted price needs both price_unit and price_per");
        return new PriceFormat(
                (per.equals("event") ? 3 : 0) - PLACES.getOrDefault(unit, 0),
                isEncrypted
                        ? new PriceCipher(key(entry, "encryption_key", secrets), key(entry, "integrity_key", secrets))
                        : null);
    }

    private static byte[] key(JsonNode entry, String name, BinaryOperator<String> secrets) {
        String placeholder = JsonFiles.text(entry, name, "");
        check(Placeholders.isOne(placeholder), name + " must say where the key is, as in ${env:NAME}");
        byte[] key = PriceCipher.base64(secrets.apply(name, placeholder).strip());
        check(key.length == KEY_BYTES, name + " must be " + KEY_BYTES + " bytes in base64");
        return key;
    }
}

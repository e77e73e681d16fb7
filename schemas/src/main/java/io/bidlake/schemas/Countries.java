package io.bidlake.schemas;

import java.text.Normalizer;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns ISO 3166 codes and English country names into alpha-3. */
public final class Countries {
    private static final Map<String, String> BY_SPELLING = new HashMap<>();

    static {
        for (String alpha2 : Locale.getISOCountries()) {
            Locale country = new Locale.Builder().setRegion(alpha2).build();
            add(country.getISO3Country(), alpha2, country.getDisplayCountry(Locale.ENGLISH));
        }
        // Spellings in common use that the JDK lacks, or has in only some of its versions.
        add("GBR", "UK", "Great Britain");
        add("USA", "United States of America");
        add("XKX", "XK", "Kosovo");
        add("CZE", "Czech Republic", "Czechia");
        add("TUR", "Turkey", "Türkiye");
        add("HKG", "Hong Kong");
        add("KOR", "Republic of Korea");
        add("RUS", "Russian Federation");
    }

    private Countries() {}

    public static @Nullable String alpha3(String sent) {
        String code = BY_SPELLING.get(sent);
        return code != null ? code : BY_SPELLING.get(fold(sent));
    }

    private static void add(String alpha3, String... spellings) {
        BY_SPELLING.put(alpha3, alpha3);
        for (String spelling : spellings) {
            BY_SPELLING.put(fold(spelling), alpha3);
        }
    }

    private static String fold(String name) {
        return Normalizer.normalize(name.replace("&", "and"), Normalizer.Form.NFD)
                .replaceAll("[^\\p{L}\\d]", "")
                .toUpperCase(Locale.ROOT);
    }
}

package io.bidlake.settings.terms;

import org.jspecify.annotations.Nullable;

/**
 * A party, or the issuer, as an invoice names it.
 *
 * @param country as ISO 3166-1 alpha-2
 */
public record Address(
        String name,
        @Nullable String street,
        @Nullable String city,
        @Nullable String postcode,
        String country,
        @Nullable String taxId) {}

package io.bidlake.api.http;

import io.bidlake.settings.PartyType;

/** The advertiser or publisher to whom a token is limited. */
public record Party(PartyType type, String id) {}

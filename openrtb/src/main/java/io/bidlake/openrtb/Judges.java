package io.bidlake.openrtb;

import io.bidlake.openrtb.privacy.Consents;
import io.bidlake.openrtb.rules.Bots;
import io.bidlake.openrtb.rules.ContentRules;

/** What the user's files say of a message's content, its sender and its user's consent. */
record Judges(ContentRules rules, Bots bots, Consents consents) {}

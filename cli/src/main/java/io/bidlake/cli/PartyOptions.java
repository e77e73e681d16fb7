package io.bidlake.cli;

import io.bidlake.services.Failure;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** For the commands that take one party. */
final class PartyOptions {
    @Option(names = "--advertiser", paramLabel = "ID", description = "This advertiser's.")
    private @Nullable String advertiser;

    @Option(names = "--publisher", paramLabel = "ID", description = "This publisher's.")
    private @Nullable String publisher;

    /** Null if neither is given. */
    @Nullable
    Party party() {
        if (advertiser != null && publisher != null) {
            throw new Failure("Give --advertiser or --publisher, not both.");
        }
        return advertiser != null
                ? new Party(PartyType.ADVERTISER, advertiser)
                : publisher != null ? new Party(PartyType.PUBLISHER, publisher) : null;
    }
}

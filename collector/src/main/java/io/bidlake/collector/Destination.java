package io.bidlake.collector;

import java.util.regex.Pattern;

/** Where a click is redirected to. */
final class Destination {
    private static final Pattern WEB_ADDRESS = Pattern.compile("(?i)https?://[^/\\\\?# \\p{Cntrl}]\\P{Cntrl}*");
    private static final Pattern UNFIT_FOR_A_HEADER = Pattern.compile("[^!-~]+");

    private Destination() {}

    static String of(String clickUrl, String clickId) {
        if (!WEB_ADDRESS.matcher(clickUrl).matches()) {
            throw new Refusal(Outcome.INVALID, "click_url must be an http or https URL.");
        }
        return UNFIT_FOR_A_HEADER
                .matcher(clickUrl.replace("{click_id}", LinkSigner.encode(clickId)))
                .replaceAll(unfit -> LinkSigner.encode(unfit.group()));
    }
}

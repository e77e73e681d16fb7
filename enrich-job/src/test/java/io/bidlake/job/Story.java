package io.bidlake.job;

import static java.nio.charset.StandardCharsets.UTF_8;

/** What the job's tests write their messages with. */
public final class Story {
    /** 2026-01-10T19:30:00Z. */
    public static final long NOW = 1_768_073_400_000L;

    private Story() {}

    /** The text may use single quotes. */
    public static byte[] json(String text) {
        return text.replace('\'', '"').getBytes(UTF_8);
    }
}

package io.bidlake.job.billing;

import io.bidlake.job.JobSettings;
import io.bidlake.job.files.WatchedFile;
import io.bidlake.settings.ExchangeRates;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The user's exchange rates. Years of them take tens of megabytes, so the tasks of one process share them. */
public final class RatesFile {
    private static Map.@Nullable Entry<String, ExchangeRates> last;

    private RatesFile() {}

    public static Supplier<ExchangeRates> watch(JobSettings settings) {
        return WatchedFile.onceThere(settings.files().rates(), RatesFile::parse, ExchangeRates.NONE);
    }

    private static synchronized ExchangeRates parse(String text) {
        if (last == null || !last.getKey().equals(text)) {
            last = Map.entry(text, ExchangeRates.parse(text));
        }
        return last.getValue();
    }
}

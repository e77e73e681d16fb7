package io.bidlake.job.alerts;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One UTC day of a campaign: its spend, the marks of its budget that were reported, and whose campaign it was. */
final class CampaignDay {
    private static final double WARNING_SHARE = 0.9;
    /** A sum of doubles can fall just short of a mark that the dollars themselves reach. */
    private static final double ROUNDING = 1e-9;

    private static final double UNKNOWN_BUDGET = 0;

    /** Spend that names no advertiser may turn out to be another's, so an alert with more of it is nobody's. */
    private static final double MOST_UNNAMED_SHARE = 0.1;

    private double spend;
    private double unnamedSpend;
    /** The one that the two marks are of. */
    private double budget = UNKNOWN_BUDGET;

    private boolean isWarned;
    private boolean isExhausted;
    /** Empty until an event names one. */
    private String advertiser = "";

    private boolean mayBeShared;

    /** A jump past both marks gives only the critical alert. A changed budget has marks of its own. */
    Optional<Alert> add(Activity activity, @Nullable Double currentBudget) {
        spend += activity.spend();
        unnamedSpend += activity.advertiser() == null ? activity.spend() : 0;
        if (activity.advertiser() != null && advertiser.isEmpty()) {
            advertiser = activity.advertiser();
        }
        mayBeShared |= activity.advertiser() != null && !advertiser.equals(activity.advertiser());
        if (currentBudget == null) {
            return Optional.empty();
        }
        if (budget != UNKNOWN_BUDGET && budget != currentBudget) {
            isWarned = false;
            isExhausted = false;
        }
        budget = currentBudget;
        double share = spend / budget + ROUNDING;
        if (isExhausted || share < (isWarned ? 1 : WARNING_SHARE)) {
            return Optional.empty();
        }
        isWarned = true;
        isExhausted = share >= 1;
        return Optional.of(new Alert(Alert.Type.BUDGET, isExhausted, activity.minute(), spend, budget));
    }

    static @Nullable String onlyAdvertiserOf(Collection<CampaignDay> days) {
        List<String> named = days.stream()
                .map(day -> day.advertiser)
                .filter(advertiser -> !advertiser.isEmpty())
                .distinct()
                .toList();
        return named.size() == 1
                        && days.stream()
                                .noneMatch(day -> day.mayBeShared || day.unnamedSpend > MOST_UNNAMED_SHARE * day.spend)
                ? named.get(0)
                : null;
    }

    /** The layouts of the head and the tail are stored in savepoints, of which the older have no tail. */
    void writeHead(DataOutput out) throws IOException {
        out.writeDouble(spend);
        out.writeBoolean(isWarned);
    }

    void writeTail(DataOutput out) throws IOException {
        out.writeDouble(budget);
        out.writeBoolean(isExhausted);
        out.writeUTF(advertiser);
        out.writeBoolean(mayBeShared);
        out.writeDouble(unnamedSpend);
    }

    static CampaignDay readHead(DataInput in) throws IOException {
        CampaignDay day = new CampaignDay();
        day.spend = in.readDouble();
        day.isWarned = in.readBoolean();
        // Without a tail, nothing says whose that spend was.
        day.mayBeShared = true;
        return day;
    }

    void readTail(DataInput in) throws IOException {
        budget = in.readDouble();
        isExhausted = in.readBoolean();
        advertiser = in.readUTF();
        mayBeShared = in.readBoolean();
        unnamedSpend = in.readDouble();
    }
}

package io.bidlake.job.alerts;

import io.bidlake.settings.Budgets;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One UTC day of a campaign's id: whose it was, and what each advertiser has spent of its budget. */
final class CampaignDay {
    private static final double WARNING_SHARE = 0.9;
    /** A sum of doubles can fall just short of a mark that the dollars themselves reach. */
    private static final double ROUNDING = 1e-9;

    /** Spend that names no advertiser may turn out to be another's, so an alert with more of it is nobody's. */
    private static final double MOST_UNNAMED_SHARE = 0.1;

    // These four say whose the alerts about minutes are, which go by gross spend.
    private double spend;
    private double unnamedSpend;
    /** Empty until an event names one. */
    private String advertiser = "";

    private boolean mayBeShared;

    private final Tally unnamed = new Tally();
    private final Map<String, Tally> named = new TreeMap<>();

    void add(Activity activity) {
        spend += activity.spend();
        if (activity.advertiser() == null) {
            unnamedSpend += activity.spend();
        } else {
            advertiser = advertiser.isEmpty() ? activity.advertiser() : advertiser;
            mayBeShared |= !advertiser.equals(activity.advertiser());
        }
        tally(activity.advertiser()).spend += activity.billableSpend();
    }

    private Tally tally(@Nullable String owner) {
        return owner == null ? unnamed : named.computeIfAbsent(owner, unused -> new Tally());
    }

    /** Spend that names no advertiser counts with the only one of those days, and apart if they have several. */
    Optional<Alert> judge(Activity activity, Budgets budgets, Collection<CampaignDay> days) {
        List<String> advertisers = days.stream()
                .flatMap(day -> day.named.keySet().stream())
                .distinct()
                .limit(2)
                .toList();
        boolean isShared = advertisers.size() > 1;
        String owner = advertisers.size() == 1 ? advertisers.get(0) : activity.advertiser();
        Double budget = budgets.of(activity.campaign(), owner);
        if (budget == null) {
            return Optional.empty();
        }
        // The only advertiser may be yesterday's, and have no tally today.
        Tally own = owner == null ? unnamed : named.getOrDefault(owner, unnamed);
        List<Tally> counted = isShared || own == unnamed ? List.of(own) : List.of(own, unnamed);
        double spent = counted.stream().mapToDouble(tally -> tally.spend).sum();
        double share = spent / budget + ROUNDING;
        boolean critical = share >= 1;
        boolean isKnown = false;
        for (Tally tally : counted) {
            isKnown |= tally.hasReported(critical, budget);
        }
        if (isKnown || share < WARNING_SHARE) {
            return Optional.empty();
        }
        String told = isShared || Math.abs(unnamed.spend) <= MOST_UNNAMED_SHARE * spent ? owner : null;
        tally(told).report(critical);
        return Optional.of(new Alert(Alert.Type.BUDGET, critical, activity.minute(), spent, budget, told, isShared));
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

    /** The layouts of the head, the tail and the tallies are stored in savepoints, of which the older end early. */
    void writeHead(DataOutput out) throws IOException {
        out.writeDouble(spend);
        out.writeBoolean(unnamed.isWarned);
    }

    void writeTail(DataOutput out) throws IOException {
        out.writeDouble(unnamed.budget);
        out.writeBoolean(unnamed.isExhausted);
        out.writeUTF(advertiser);
        out.writeBoolean(mayBeShared);
        out.writeDouble(unnamedSpend);
    }

    void writeTallies(DataOutput out) throws IOException {
        out.writeDouble(unnamed.spend);
        out.writeInt(named.size());
        for (Map.Entry<String, Tally> tally : named.entrySet()) {
            out.writeUTF(tally.getKey());
            out.writeDouble(tally.getValue().spend);
            out.writeDouble(tally.getValue().budget);
            out.writeBoolean(tally.getValue().isWarned);
            out.writeBoolean(tally.getValue().isExhausted);
        }
    }

    static CampaignDay readHead(DataInput in) throws IOException {
        CampaignDay day = new CampaignDay();
        day.spend = in.readDouble();
        day.unnamed.isWarned = in.readBoolean();
        // Without a tail, nothing says whose that spend was.
        day.mayBeShared = true;
        return day;
    }

    void readTail(DataInput in) throws IOException {
        unnamed.budget = in.readDouble();
        unnamed.isExhausted = in.readBoolean();
        advertiser = in.readUTF();
        mayBeShared = in.readBoolean();
        unnamedSpend = in.readDouble();
    }

    void readTallies(DataInput in) throws IOException {
        unnamed.spend = in.readDouble();
        for (int left = in.readInt(); left > 0; left--) {
            Tally tally = tally(in.readUTF());
            tally.spend = in.readDouble();
            tally.budget = in.readDouble();
            tally.isWarned = in.readBoolean();
            tally.isExhausted = in.readBoolean();
        }
    }

    /** For a savepoint without them. Gross spend stands in for billable, and is nobody's if it may be of several. */
    void guessTallies() {
        unnamed.spend = mayBeShared ? spend : unnamedSpend;
        if (!advertiser.isEmpty()) {
            Tally tally = tally(advertiser);
            if (!mayBeShared) {
                tally.spend = spend - unnamedSpend;
                tally.budget = unnamed.budget;
                tally.isWarned = unnamed.isWarned;
                tally.isExhausted = unnamed.isExhausted;
            }
        }
    }
}

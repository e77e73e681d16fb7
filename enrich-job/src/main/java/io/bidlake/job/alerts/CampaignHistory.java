package io.bidlake.job.alerts;

import io.bidlake.settings.Budgets;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What alerts remember of one campaign: its last hour, its spend today and yesterday, and its open episodes. */
final class CampaignHistory {
    static final long MINUTE = 60_000;
    static final long DAY = 1_440 * MINUTE;

    private static final long BASELINE = 60 * MINUTE;
    /** An episode ends after this long without its symptom, so one that flickers is not reported again and again. */
    private static final long CALM = 5 * MINUTE;

    private final NavigableMap<Long, Sample> minutes = new TreeMap<>();
    private final NavigableMap<Long, CampaignDay> days = new TreeMap<>();
    private final Map<Alert.Type, Long> lastSymptoms = new EnumMap<>(Alert.Type.class);

    /** Gives an alert if this takes the day to a mark of its budget. */
    Optional<Alert> add(Activity activity, long openMinute, Budgets budgets) {
        // A minute is judged before its late events arrive, so they are left out of the baseline too.
        if (activity.kind() == Activity.Kind.ON_TIME && activity.minute() >= openMinute - BASELINE) {
            minutes.merge(
                    activity.minute(),
                    new Sample(activity.impressions(), activity.clicks(), activity.spend()),
                    Sample::plus);
        }
        long start = dayOf(activity.minute());
        if (start < dayOf(openMinute) - DAY) {
            return Optional.empty();
        }
        CampaignDay day = days.computeIfAbsent(start, unused -> new CampaignDay());
        day.add(activity);
        return day.judge(activity, budgets, days.values());
    }

    /** Null unless exactly one has used the campaign's id today and yesterday, since a minute counts all who have. */
    @Nullable
    String advertiser() {
        return CampaignDay.onlyAdvertiserOf(days.values());
    }

    /** Gives the alerts that open an episode in that minute, and forgets what no later minute needs. */
    List<Alert> close(long minute) {
        lastSymptoms.values().removeIf(last -> minute - last > CALM);
        List<Alert> opened = new ArrayList<>();
        for (Alert alert : Anomalies.in(
                minute,
                minutes.getOrDefault(minute, Sample.NONE),
                minutes.subMap(minute - BASELINE, minute).values())) {
            // A surge that has become the baseline still has its low CTR.
            boolean isKnown = alert.type() == Alert.Type.CTR_DROP && lastSymptoms.containsKey(Alert.Type.TRAFFIC_SURGE);
            if (lastSymptoms.put(alert.type(), minute) == null && !isKnown) {
                opened.add(alert);
            }
        }
        minutes.headMap(minute - BASELINE, true).clear();
        days.headMap(dayOf(minute) - DAY).clear();
        opened.replaceAll(alert -> alert.naming(advertiser()));
        return opened;
    }

    /** The next minute that is worth closing. Empty when nothing is left to remember. */
    OptionalLong nextAfter(long minute) {
        if (!minutes.isEmpty()) {
            return OptionalLong.of(minute + MINUTE);
        }
        return days.isEmpty() ? OptionalLong.empty() : OptionalLong.of(days.firstKey() + 2 * DAY);
    }

    static long dayOf(long time) {
        return time - Math.floorMod(time, DAY);
    }

    /** This layout is stored in savepoints. */
    byte[] toBytes() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutput out = new DataOutputStream(bytes);
        out.writeInt(minutes.size());
        for (Map.Entry<Long, Sample> minute : minutes.entrySet()) {
            out.writeLong(minute.getKey());
            out.writeLong(minute.getValue().impressions());
            out.writeLong(minute.getValue().clicks());
            out.writeDouble(minute.getValue().spend());
        }
        out.writeInt(days.size());
        for (Map.Entry<Long, CampaignDay> day : days.entrySet()) {
            out.writeLong(day.getKey());
            day.getValue().writeHead(out);
        }
        out.writeInt(lastSymptoms.size());
        for (Map.Entry<Alert.Type, Long> symptom : lastSymptoms.entrySet()) {
            out.writeUTF(symptom.getKey().name());
            out.writeLong(symptom.getValue());
        }
        for (CampaignDay day : days.values()) {
            day.writeTail(out);
        }
        for (CampaignDay day : days.values()) {
            day.writeTallies(out);
        }
        return bytes.toByteArray();
    }

    static CampaignHistory of(byte @Nullable [] bytes) throws IOException {
        CampaignHistory history = new CampaignHistory();
        if (bytes == null) {
            return history;
        }
        DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
        for (int left = in.readInt(); left > 0; left--) {
            history.minutes.put(in.readLong(), new Sample(in.readLong(), in.readLong(), in.readDouble()));
        }
        for (int left = in.readInt(); left > 0; left--) {
            history.days.put(in.readLong(), CampaignDay.readHead(in));
        }
        for (int left = in.readInt(); left > 0; left--) {
            history.lastSymptoms.put(Alert.Type.valueOf(in.readUTF()), in.readLong());
        }
        // Older savepoints end here, or after the tails.
        if (in.available() > 0) {
            for (CampaignDay day : history.days.values()) {
                day.readTail(in);
            }
        }
        boolean hasTallies = in.available() > 0;
        for (CampaignDay day : history.days.values()) {
            if (hasTallies) {
                day.readTallies(in);
            } else {
                day.guessTallies();
            }
        }
        return history;
    }
}
